anchors:
  - &segment_key {name: segment_key, data_type: varchar, description: "Joins to dim_segment."}
  - &portfolio {name: portfolio, data_type: varchar, description: "The portfolio's name in lgd.yml."}
  - &entity {name: entity, data_type: varchar, description: "The lender or unit that held the loans, or `(none)`."}
  - &segment {name: segment, data_type: varchar, description: "The segment, or `(none)`."}
  - &stage {name: stage, data_type: integer, description: "1 is performing, 2 has risen in risk, and 3 is in default."}

models:
  - name: fact_provisions
    description: "Each loan's `ecl` from expected_credit_losses, as published each month. One row per month and loan on the book."
    config:
      materialized: fresh_view
      meta:
        key: [month, loan_key]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment, loan_key: dim_loan}
        reads_history: true
    columns:
      - {name: month, data_type: date, description: "The month that the figures were published for. Choose one, or group by it, before summing."}
      - *segment_key
      - *portfolio
      - *entity
      - *segment
      - {name: loan_key, data_type: varchar, description: "Joins to dim_loan."}
      - {name: loan_id, data_type: varchar, description: "The loan's id, which is unique within its portfolio."}
      - *stage
      - {name: stage_reason, data_type: varchar, description: "Why it is in that stage."}
      - {name: loans, data_type: integer, description: "1, to count loans by."}
      - {name: balance, data_type: double, description: "What is owed: the denominator of coverage."}
      - {name: ecl, data_type: double, description: "The provision, after any override."}
      - {name: overlay, data_type: double, description: "The part of `ecl` that overrides add."}
      - {name: expected_defaults, data_type: double, description: "The chance of a new default within 12 months. Over `loans` in stages 1 and 2, it is the mean PD."}
      - {name: loans_without_ecl, data_type: integer, description: "1 if `ecl` is unknown, and so missing from a sum."}

  - name: fact_allowance_movements
    description: "How the allowance moved, and what that cost, as published each month. One row per month, entity, segment, stage and step."
    config:
      materialized: fresh_view
      meta:
        key: [month, segment_key, stage, step, other_stage]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment}
        reads_history: true
    columns:
      - {name: month, data_type: date, description: "The month that closes."}
      - *segment_key
      - *portfolio
      - *entity
      - *segment
      - *stage
      - {name: step, data_type: varchar, description: "As in allowance_movements, or `recoveries` for cash that came after a write-off."}
      - {name: step_number, data_type: integer, description: "The steps' order."}
      - {name: other_stage, data_type: integer, description: "For a transfer, the stage at its other end."}
      - {name: from_month, data_type: date, description: "The month published before. Null in a portfolio's first, and for `recoveries`."}
      - {name: opening_gross_amount, data_type: "decimal(18, 2)", description: "What was owed at the opening. Sum it within one month."}
      - {name: gross_amount_change, data_type: "decimal(18, 2)", description: "The step's effect on what is owed."}
      - {name: closing_gross_amount, data_type: "decimal(18, 2)", description: "What was owed at the closing. Sum it within one month."}
      - {name: opening_allowance, data_type: "decimal(18, 2)", description: "The allowance at the opening. Sum it within one month."}
      - {name: allowance_change, data_type: "decimal(18, 2)", description: "The step's effect on the allowance."}
      - {name: closing_allowance, data_type: "decimal(18, 2)", description: "The allowance at the closing. Sum it within one month."}
      - {name: charge, data_type: "decimal(18, 2)", description: "The charge to profit, net of recoveries: the numerator of the cost of risk."}
      - {name: written_off, data_type: "decimal(18, 2)", description: "What was written off."}
      - {name: unknown_amounts, data_type: integer, description: "1 if the step's effect on the allowance is unknown, and so missing from a sum."}

  - name: fact_scenarios
    description: "What `ecl` would be if one scenario had all the weight, as published each month. One row per month, entity, segment, stage and scenario."
    config:
      materialized: fresh_view
      meta:
        key: [month, segment_key, stage, scenario]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment}
        reads_history: true
    columns:
      - {name: month, data_type: date, description: "The month that the figures were published for. Choose one, or group by it, before summing."}
      - *segment_key
      - *portfolio
      - *entity
      - *segment
      - *stage
      - {name: scenario, data_type: varchar, description: "`base`, or a scenario of lgd.yml."}
      - {name: scenario_ecl, data_type: double, description: "`ecl` under this scenario alone. Sum it within one scenario. Null if it is unknown, or if the scenario moves nothing."}
      - {name: weighted_ecl, data_type: double, description: "That times the scenario's weight. It sums over the scenarios to `ecl`, unless an override takes a loan to zero in only some."}
