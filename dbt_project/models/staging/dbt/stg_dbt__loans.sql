{{ user_model_rows(
    "loans",
    required={"loan_id": "varchar"},
    optional={"entity": "varchar", "segment": "varchar", "origination_date": "date"},
) }}
