{{ python_output(ref("fit_lgd_models"), "parameters") }}
