{{ user_model_rows("loan_months") }}
