anchors:
  - &segment_key {name: segment_key, data_type: varchar, description: "Joins to dim_segment."}
  - &portfolio {name: portfolio, data_type: varchar, description: "The portfolio's name in lgd.yml."}
  - &entity {name: entity, data_type: varchar, description: "The lender or unit that held the loans, or `(none)`."}
  - &segment {name: segment, data_type: varchar, description: "The segment, or `(none)`."}
  - &loan_key {name: loan_key, data_type: varchar, description: "Joins to dim_loan."}
  - &loan_id {name: loan_id, data_type: varchar, description: "The loan's id, which is unique within its portfolio."}
  - &episode_number {name: episode_number, data_type: integer, description: "1 for a loan's first default, 2 for its second, and so on."}

models:
  - name: fact_defaults
    description: "Each default and what it lost, as known at the latest run. One row per loan and episode."
    config:
      meta:
        key: [loan_key, episode_number]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment, loan_key: dim_loan}
    columns:
      - {name: month, data_type: date, description: "The month of default."}
      - *segment_key
      - *portfolio
      - *entity
      - *segment
      - *loan_key
      - *loan_id
      - *episode_number
      - {name: outcome, data_type: varchar, description: "`cured`, `repaid`, `liquidated`, `sold`, `removed` or `open`."}
      - {name: end_month, data_type: date, description: "The month of the cure or closure. Null while it is open."}
      - {name: exclusion_reason, data_type: varchar, description: "Why it has no LGD and enters no estimate."}
      - {name: defaults, data_type: integer, description: "1, to count defaults by."}
      - {name: ead, data_type: double, description: "The exposure at default."}
      - {name: months_in_default, data_type: integer, description: "How long it lasted, or has lasted so far."}
      - {name: realised_defaults, data_type: integer, description: "1 if it is closed and has a realised LGD, and else 0."}
      - {name: realised_exposure, data_type: double, description: "The denominator of realised LGD: `ead`, with any drawings that count in it. Null without a realised LGD."}
      - {name: realised_loss, data_type: double, description: "The numerator: the loss, discounted to the default. It is neither floored nor capped."}

  - name: fact_recoveries
    description: "What came in and went out after each default, as known at the latest run. One row per loan, episode, month, kind and origin."
    config:
      meta:
        key: [loan_key, episode_number, month, kind, origin]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment, loan_key: dim_loan}
    columns:
      - {name: month, data_type: date, description: "The month of the flows."}
      - *segment_key
      - *portfolio
      - *entity
      - *segment
      - *loan_key
      - *loan_id
      - *episode_number
      - {name: default_month, data_type: date, description: "The month of default."}
      - {name: months_in_default, data_type: integer, description: "Whole months since then."}
      - {name: kind, data_type: varchar, description: "`recovery`, `cost` or `drawing`."}
      - {name: origin, data_type: varchar, description: "As in episode_cash_flows. `cure` is the balance at a cure, which counts as recovered but is not cash."}
      - {name: amount, data_type: double, description: "Positive for money in, and negative for money out."}
      - {name: discounted_amount, data_type: double, description: "The same, discounted to the default."}
      - {name: unreported_flows, data_type: bigint, description: "The flows whose amount is not known yet, and is missing from the sums."}

  - name: fact_roll_rates
    description: "Where loans went from one snapshot to the next, as the latest files have it. A rate is a move's share of all moves from its state. One row per month, entity, segment and move."
    config:
      meta:
        key: [month, segment_key, from_state, to_state]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment}
    columns:
      - {name: month, data_type: date, description: "The later snapshot."}
      - *segment_key
      - *portfolio
      - *entity
      - *segment
      - {name: from_state, data_type: varchar, description: "`current`, a band of days past due, `default` (until it cures) or `unknown`."}
      - {name: to_state, data_type: varchar, description: "The same, or how the loan closed, or `missing` if it has no row. A new default is `default` even if it closed at once."}
      - {name: from_order, data_type: integer, description: "To sort `from_state` by: 0 is current, 1 to 7 are the bands, 8 is default, and 9 is any other."}
      - {name: to_order, data_type: integer, description: "The same for `to_state`."}
      - {name: loans, data_type: bigint, description: "The loans that moved so."}
      - {name: balance, data_type: double, description: "What they owed at the earlier snapshot."}
      - {name: loans_without_balance, data_type: bigint, description: "Those whose balance was blank, and is missing from the sum."}

  - name: fact_vintages
    description: "When each vintage's loans joined the book, and when they first defaulted, as the latest files have it. One row per entity, segment, month of origination and month in which either happened."
    config:
      meta:
        key: [month, segment_key, origination_month, is_followed_from_start]
        audience: analysts
        joins: {month: dim_month, segment_key: dim_segment}
    columns:
      - {name: month, data_type: date, description: "The month in which the loans joined or defaulted."}
      - *segment_key
      - *portfolio
      - *entity
      - *segment
      - {name: origination_month, data_type: date, description: "When they were made. Without a date it is the month in which they joined a running panel, or else null."}
      - {name: is_followed_from_start, data_type: boolean, description: "False for loans that are older than the panel or not in it. Their vintage is incomplete, so leave them out of a curve."}
      - {name: months_on_book, data_type: integer, description: "Their age in `month`."}
      - {name: months_followed, data_type: integer, description: "Their age at the panel's last snapshot. A curve ends there."}
      - {name: new_loans, data_type: bigint, description: "The loans that were first seen in the month: the denominator."}
      - {name: new_balance, data_type: double, description: "What they owed then."}
      - {name: first_defaults, data_type: bigint, description: "The loans that defaulted for the first time: the numerator."}
      - {name: first_default_ead, data_type: double, description: "Their exposure at default."}
