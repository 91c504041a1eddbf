models:
  - name: fact_capital
    description: "Each loan's risk-weighted assets under the IRB approach, as published each month. One row per month and loan on the book."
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
      - {name: exposure_class, data_type: varchar, description: "Its class under the CRR. Without one it has no RWA."}
      - {name: grade, data_type: varchar, description: "The grade of a performing loan."}
      - {name: is_in_default, data_type: boolean, description: "Whether it is in default."}
      - {name: loans, data_type: integer, description: "1, to count loans by."}
      - {name: ead, data_type: double, description: "The exposure at default: the denominator of the risk weight."}
      - {name: rwa, data_type: double, description: "The risk-weighted assets."}
      - {name: regulatory_expected_loss, data_type: double, description: "PD x LGD x EAD, or in default the loss by ELBE."}
      - {name: backstop, data_type: double, description: "By how much its cover falls short of the least that CRR 47c asks."}
      - {name: loans_without_rwa, data_type: integer, description: "1 if `rwa` is unknown, and so missing from a sum."}
