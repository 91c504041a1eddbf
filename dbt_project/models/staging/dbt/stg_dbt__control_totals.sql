{{ user_model_rows("control_totals") }}
