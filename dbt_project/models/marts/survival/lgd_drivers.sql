with estimated as (
    {{ python_output_as_mart(ref("fit_lgd_models"), "drivers") }}
)

{{ approved_or("estimated") }}
