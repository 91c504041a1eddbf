{{ python_output(ref("fit_projection"), "parameters") }}
