{{ user_model_rows("cash_flows") }}
