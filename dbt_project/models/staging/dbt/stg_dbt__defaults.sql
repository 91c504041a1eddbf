{{ user_model_rows("defaults") }}
