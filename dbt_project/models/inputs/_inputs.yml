anchors:
  - &portfolio {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
  - &source_file {name: source_file, data_type: varchar, description: The file or model that the row came from. Null for a month that a connector added.}
  - &loan_id {name: loan_id, data_type: varchar, description: "The loan's id, as text."}
  - &interest_rate {name: interest_rate, data_type: double, description: "The contract rate, as an annual fraction."}

models:
  - name: loans
    description: What is known of each loan at origination, whatever format it came in. One row per loan.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - {name: entity, data_type: varchar, description: The lender or unit that holds the loan.}
      - {name: segment, data_type: varchar, description: The pool that the loan is estimated in.}
      - {name: origination_date, data_type: date, description: When the loan was made.}
      - {name: drivers, data_type: "map(varchar, varchar)", description: "Every other column, by name: the candidate risk drivers."}

  - name: loan_months
    description: The monthly panel. One row per loan and month.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - {name: month, data_type: date, description: The first day of the month.}
      - {name: balance, data_type: double, description: "The month-end balance. On a closing row, zero or the balance just before closing."}
      - {name: days_past_due, data_type: integer, description: Null where the status is unknown.}
      - *interest_rate
      - {name: closure, data_type: varchar, description: "`repaid`, `liquidated` or `removed`, in the month that the loan leaves the book."}
      - {name: is_default, data_type: boolean, description: "The lender's own default flag, such as unlikeliness to pay."}
      - {name: is_foreclosed, data_type: boolean, description: The collateral has been taken.}
      - {name: is_modified, data_type: boolean, description: The terms have been changed.}
      - {name: is_deferred, data_type: boolean, description: Payments have been deferred.}
      - {name: accrued_interest, data_type: double, description: "On a closing row, the unpaid interest."}
      - {name: reported_loss, data_type: double, description: "On a closing row, the lender's own loss, positive for a loss."}

  - name: defaults
    description: The default register. One row per default.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - {name: default_date, data_type: date, description: The first day of the month of default.}
      - {name: ead, data_type: double, description: The exposure at default.}
      - *interest_rate
      - {name: end_date, data_type: date, description: The first day of the month in which the default ended.}
      - {name: outcome, data_type: varchar, description: "`cured`, `repaid`, `liquidated` or `removed`. Null or `open` until then."}

  - name: cash_flows
    description: Money received and spent. One row per flow.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - {name: date, data_type: date, description: The first day of the flow's month.}
      - {name: kind, data_type: varchar, description: "`recovery`, `cost` or `drawing`."}
      - {name: amount, data_type: double, description: "Positive, or negative for a reversal. Null for unreported proceeds."}
