with estimated as (
    {{ python_output_as_mart(ref("fit_lgd_models"), "log_rank") }}
)

{{ approved_or("estimated") }}
