{{ python_output_as_mart(ref("fit_stress"), "diagnostics") }}
