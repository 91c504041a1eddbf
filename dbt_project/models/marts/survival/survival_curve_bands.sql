with estimated as (
    {{ python_output_as_mart(ref("fit_lgd_models"), "curve_bands") }}
)

{{ approved_or("estimated") }}
