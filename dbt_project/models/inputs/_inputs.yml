# The one declaration of the input tables. The readers, landing, staging, `lgd add-source` and the manual follow from it.
# A column that users supply has `meta`:
#   kind          how it is read: id, text, month, amount, rate, ratio, days, flag or code
#   is_required   it must be there, unless a column or table in `waived_by` is
#   may_be_blank  false if every row needs a value
#   is_driver     it is also a risk driver, so a value that is not of its kind is unknown and not refused
#   is_lenient    the same, for a column that earlier releases did not read, and so never refused
#   bounds        the lowest and the highest value
anchors:
  - &portfolio {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
  - &source_file {name: source_file, data_type: varchar, description: The file or model that the row came from. Null for a month that a connector added.}
  - &loan_id
    name: loan_id
    data_type: varchar
    description: The loan's id, as text.
    config: {meta: {kind: id, is_required: true, may_be_blank: false}}
  - &interest_rate
    name: interest_rate
    data_type: double
    description: The contract rate, as an annual fraction.
    config: {meta: {kind: rate}}

models:
  - name: loans
    description: What is known of each loan at origination. One row per loan.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - name: entity
        data_type: varchar
        description: The lender or unit that holds the loan.
        config: {meta: {kind: text}}
      - name: segment
        data_type: varchar
        description: The pool that the loan is estimated in.
        config: {meta: {kind: text}}
      - name: origination_date
        data_type: date
        description: When the loan was made.
        config: {meta: {kind: month}}
      - name: obligor_id
        data_type: varchar
        description: "The borrower, for `default_level: obligor`."
        config: {meta: {kind: id, is_driver: true}}
      - name: previous_loan_id
        data_type: varchar
        description: The loan that this one replaced.
        config: {meta: {kind: id, is_driver: true}}
      - name: next_loan_id
        data_type: varchar
        description: The loan that replaced this one, alone or with others.
        config: {meta: {kind: id, is_driver: true}}
      - name: is_revolving
        data_type: boolean
        description: The borrower can draw again, as on a card or an overdraft.
        config: {meta: {kind: flag, is_driver: true}}
      - name: collateral_value
        data_type: double
        description: What the collateral was worth at origination.
        config: {meta: {kind: amount, is_driver: true}}
      - name: maturity_date
        data_type: date
        description: When the last payment is due.
        config: {meta: {kind: month, is_driver: true}}
      - name: rating
        data_type: varchar
        description: The lender's rating at origination.
        config: {meta: {kind: text, is_driver: true}}
      - name: interest_rate
        data_type: double
        description: "The contract rate, as an annual fraction, where no other table has one."
        config: {meta: {kind: rate, is_driver: true}}
      - name: repayment
        data_type: varchar
        description: "How the principal is repaid. Unset, it is inferred from the balances."
        config: {meta: {kind: code, codes: [annuity, linear, bullet], is_driver: true}}
      - name: balloon_amount
        data_type: double
        description: "The principal that is left to pay at maturity."
        config: {meta: {kind: amount, is_driver: true}}
      - name: interest_only_until
        data_type: date
        description: "The last month in which only interest is paid."
        config: {meta: {kind: month, is_driver: true}}
      - name: instalment
        data_type: double
        description: "The monthly payment of principal and interest."
        config: {meta: {kind: amount, is_driver: true}}
      - name: currency
        data_type: varchar
        description: "The currency of its amounts. A portfolio has one."
        config: {meta: {kind: text, is_driver: true}}
      - name: exposure_class
        data_type: varchar
        description: "Its class under the CRR, in place of the setting's."
        config: {meta: {kind: code, codes: [mortgage, revolving_retail, revolving_transactor, other_retail, corporate, large_financial], is_driver: true}}
      - name: collateral_type
        data_type: varchar
        description: "For the LGD floor and the backstop. Blank is unsecured, or `property` for a mortgage."
        config: {meta: {kind: code, codes: [property, receivables, cash, other], is_driver: true}}
      - name: annual_sales
        data_type: double
        description: "The borrower's yearly sales, for the size term and the SME factor."
        config: {meta: {kind: amount, is_driver: true}}
      - name: is_cancellable
        data_type: boolean
        description: "The lender may cancel the undrawn limit at any time."
        config: {meta: {kind: flag, is_driver: true}}
      - {name: drivers, data_type: "map(varchar, varchar)", description: "Every other column, by name: the candidate risk drivers."}

  - name: loan_months
    description: The panel. One row per loan and snapshot.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - name: month
        data_type: date
        description: The month of the snapshot.
        config: {meta: {kind: month, is_required: true, may_be_blank: false}}
      - name: balance
        data_type: double
        description: The balance at the month's end. On a closing row, zero or the balance just before closing.
        config: {meta: {kind: amount, is_required: true}}
      - name: days_past_due
        data_type: integer
        description: Blank where the status is unknown.
        config: {meta: {kind: days, is_required: true, waived_by: [is_default, defaults]}}
      - *interest_rate
      - name: closure
        data_type: varchar
        description: How the loan left the book, on its last row.
        config: {meta: {kind: code, codes: [repaid, liquidated, removed, sold]}}
      - name: is_default
        data_type: boolean
        description: The lender's own default flag.
        config: {meta: {kind: flag}}
      - name: is_foreclosed
        data_type: boolean
        description: The collateral has been taken.
        config: {meta: {kind: flag}}
      - name: is_modified
        data_type: boolean
        description: The terms have been changed.
        config: {meta: {kind: flag}}
      - name: is_deferred
        data_type: boolean
        description: Payments have been deferred.
        config: {meta: {kind: flag}}
      - name: accrued_interest
        data_type: double
        description: On a closing row, the unpaid interest.
        config: {meta: {kind: amount}}
      - name: reported_loss
        data_type: double
        description: On a closing row, the lender's own loss, positive for a loss.
        config: {meta: {kind: amount}}
      - name: past_due_amount
        data_type: double
        description: The amount in arrears, for `materiality`.
        config: {meta: {kind: amount}}
      - name: collateral_value
        data_type: double
        description: The collateral's latest value.
        config: {meta: {kind: amount}}
      - name: current_ltv
        data_type: double
        description: "In its place, the balance over that value. If it is in percent, set `units`."
        config: {meta: {kind: ratio}}
      - name: credit_limit
        data_type: double
        description: The most that the borrower may draw.
        config: {meta: {kind: amount}}
      - name: rating
        data_type: varchar
        description: The lender's rating in that month.
        config: {meta: {kind: text, is_lenient: true}}
      - name: maturity_date
        data_type: date
        description: "A new maturity, which replaces that of `loans` from this row on."
        config: {meta: {kind: month, is_lenient: true}}
      - name: is_watchlist
        data_type: boolean
        description: "The lender watches the loan, which puts it in stage 2."
        config: {meta: {kind: flag, is_lenient: true}}
      - name: reported_ecl
        data_type: double
        description: "The allowance that the lender books today, for a parallel run."
        config: {meta: {kind: amount, is_lenient: true}}
      - name: reported_stage
        data_type: integer
        description: "The stage that it gives the loan today: 1, 2 or 3."
        config: {meta: {kind: ratio, bounds: [1, 3], is_lenient: true}}
      - {name: drivers, data_type: "map(varchar, varchar)", description: "The columns that `monthly_drivers` names."}

  - name: defaults
    description: The default register. One row per default.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - name: default_date
        data_type: date
        description: When the default began.
        config: {meta: {kind: month, is_required: true, may_be_blank: false}}
      - name: ead
        data_type: double
        description: The exposure at default.
        config: {meta: {kind: amount, is_required: true, may_be_blank: false}}
      - *interest_rate
      - name: end_date
        data_type: date
        description: When the default ended.
        config: {meta: {kind: month}}
      - name: outcome
        data_type: varchar
        description: How it ended. Blank or `open` until then.
        config: {meta: {kind: code, codes: [cured, repaid, liquidated, removed, sold, open]}}
      - name: closing_balance
        data_type: double
        description: What was still owed at a cure.
        config: {meta: {kind: amount}}

  - name: cash_flows
    description: The ledger. One row per entry.
    columns:
      - *portfolio
      - *source_file
      - *loan_id
      - name: date
        data_type: date
        description: When it was booked.
        config: {meta: {kind: month, is_required: true, may_be_blank: false}}
      - name: kind
        data_type: varchar
        description: Money received, spent or lent; debt that is given up; or an entry to skip.
        config: {meta: {kind: code, is_required: true, may_be_blank: false, codes: [recovery, cost, drawing, write_off, ignore]}}
      - name: amount
        data_type: double
        description: "Positive, or negative for a reversal. With `payments: balances`, blank or `U` for unreported proceeds."
        config: {meta: {kind: amount, is_required: true, may_be_blank: false}}

  - name: own_estimates
    description: The lender's own PD, LGD and EAD, which take the place of the fitted ones. One row per group of loans, scenario and horizon.
    columns:
      - *portfolio
      - *source_file
      - name: loan_id
        data_type: varchar
        description: The loan that the row is for. Blank for a wider group.
        config: {meta: {kind: id}}
      - name: segment
        data_type: varchar
        description: The segment that it is for. Blank for all.
        config: {meta: {kind: text}}
      - name: rating
        data_type: varchar
        description: The rating that it is for. Blank for all.
        config: {meta: {kind: text}}
      - name: scenario
        data_type: varchar
        description: "`base`, or a scenario of lgd.yml. Blank for every scenario."
        config: {meta: {kind: text}}
      - name: horizon_months
        data_type: integer
        description: The months ahead that the figures reach. Blank is 12.
        config: {meta: {kind: ratio, bounds: [1, 1200]}}
      - name: pd
        data_type: double
        description: The chance of default within the horizon, cumulative and net of prepayment.
        config: {meta: {kind: ratio, bounds: [0, 1], is_required: true, waived_by: [lgd, ead]}}
      - name: lgd
        data_type: double
        description: The share of exposure that is lost on a default up to the horizon.
        config: {meta: {kind: ratio, bounds: [0, 1.5]}}
      - name: ead
        data_type: double
        description: The exposure at a default up to the horizon. It needs a `loan_id`.
        config: {meta: {kind: amount, bounds: [0, 1.0e+18]}}
      - name: purpose
        data_type: varchar
        description: What the figures are for. Blank is `provision`.
        config: {meta: {kind: code, codes: [provision, capital]}}

  - name: control_totals
    description: The general ledger's totals, to which the provisioned book is reconciled. One row per month, and entity or segment.
    columns:
      - *portfolio
      - *source_file
      - name: month
        data_type: date
        description: The month whose end the totals stand at.
        config: {meta: {kind: month, is_required: true, may_be_blank: false}}
      - name: entity
        data_type: varchar
        description: The entity that they are for. Blank for all.
        config: {meta: {kind: text}}
      - name: segment
        data_type: varchar
        description: The segment that they are for. Blank for all.
        config: {meta: {kind: text}}
      - name: balance
        data_type: double
        description: The gross amount of the loans.
        config: {meta: {kind: amount, is_required: true, may_be_blank: false}}
      - name: loans
        data_type: integer
        description: How many loans there are.
        config: {meta: {kind: ratio, bounds: [0, 2.0e+9]}}
