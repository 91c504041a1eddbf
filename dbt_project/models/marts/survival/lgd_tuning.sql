with estimated as (
    {{ python_output_as_mart(ref("fit_lgd_models"), "tuning") }}
)

{{ approved_or("estimated") }}
