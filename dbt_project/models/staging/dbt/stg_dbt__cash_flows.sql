{{ user_model_rows(
    "cash_flows",
    required={"loan_id": "varchar", "date": "date", "kind": "varchar", "amount": "double"},
    optional={},
) }}
