{{ user_model_rows("own_estimates") }}
