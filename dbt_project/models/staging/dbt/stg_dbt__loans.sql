{{ user_model_rows("loans") }}
