{{ python_output_as_mart(ref("fit_forecasts"), "diagnostics") }}
