{{ user_model_rows(
    "defaults",
    required={"loan_id": "varchar", "default_date": "date", "ead": "double"},
    optional={"interest_rate": "double", "end_date": "date", "outcome": "varchar"},
) }}
