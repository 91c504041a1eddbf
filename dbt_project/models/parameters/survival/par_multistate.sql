with estimated as (
    {{ python_output(ref("fit_lgd_models"), "parameters") }}
)

{{ approved_or("estimated") }}
