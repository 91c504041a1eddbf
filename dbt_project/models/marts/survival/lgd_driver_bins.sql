with estimated as (
    {{ python_output_as_mart(ref("fit_lgd_models"), "bins") }}
)

{{ approved_or("estimated") }}
