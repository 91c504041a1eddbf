{{ python_output_as_mart(ref("fit_lgd_models"), "log_rank") }}
