models:
  - name: fact_defaulted_loans
    description: "The regulatory estimates for loans in default, as published each month. One row per month and loan in default."
    config:
      materialized: fresh_view
      meta:
        key: [month, loan_key]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment, loan_key: dim_loan}
        reads_history: true
    columns:
      - {name: month, data_type: date, description: "The month that the figures were published for. Choose one, or group by it, before summing."}
      - {name: segment_key, data_type: varchar, description: "Joins to dim_segment."}
      - {name: portfolio, data_type: varchar, description: "The portfolio's name in lgd.yml."}
      - {name: entity, data_type: varchar, description: "The lender or unit that held the loans, or `(none)`."}
      - {name: segment, data_type: varchar, description: "The segment, or `(none)`."}
      - {name: loan_key, data_type: varchar, description: "Joins to dim_loan."}
      - {name: loan_id, data_type: varchar, description: "The loan's id, which is unique within its portfolio."}
      - {name: default_month, data_type: date, description: "The month of default."}
      - {name: months_in_default, data_type: integer, description: "Whole months since then."}
      - {name: grade, data_type: varchar, description: "Its grade under `grade_by`."}
      - {name: loans, data_type: integer, description: "1, to count loans by."}
      - {name: balance, data_type: double, description: "What is owed."}
      - {name: claim, data_type: double, description: "The balance and what has been written off: the denominator of ELBE and of LGD in-default."}
      - {name: elbe_amount, data_type: double, description: "The numerator of ELBE."}
      - {name: lgd_in_default_amount, data_type: double, description: "The numerator of LGD in-default."}
      - {name: regulatory_expected_loss, data_type: double, description: "The loss by ELBE that is not yet written off."}
      - {name: loans_without_estimate, data_type: integer, description: "1 if that is unknown, and so missing from a sum."}
