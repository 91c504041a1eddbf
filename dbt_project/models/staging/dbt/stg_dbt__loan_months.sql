{{ user_model_rows(
    "loan_months",
    required={"loan_id": "varchar", "month": "date", "balance": "double", "days_past_due": "integer"},
    optional={
        "interest_rate": "double",
        "closure": "varchar",
        "is_default": "boolean",
        "is_foreclosed": "boolean",
        "is_modified": "boolean",
        "is_deferred": "boolean",
        "accrued_interest": "double",
        "reported_loss": "double",
    },
) }}
