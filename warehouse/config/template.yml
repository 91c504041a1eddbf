# An lgd-warehouse workspace. Paths are relative to this file.
# Uncomment what you have, then run `lgd build`.

# as_of: 2024-12                  # ignore all that is later; default: each portfolio's last month

portfolios:
  # retail:
  #   format: tables              # CSV, TSV, xlsx or Parquet; zipped or gzipped too
  #   loans: loans.csv            # loan_id; entity, segment, origination_date; any risk drivers
  #   loan_months: months/*.csv   # loan_id, month, balance, days_past_due; interest_rate, closure
  #   # defaults: defaults.csv    # or a register: loan_id, default_date, ead; interest_rate, end_date, outcome
  #   cash_flows: ledger.csv      # loan_id, date, kind (recovery, cost, drawing), amount
  #   columns: {loan_months: {balance: Saldo}}     # ours: theirs
  #   values: {closure: {Fallido: liquidated}}     # theirs: ours
  #   units: {interest_rate: percent}
  #
  # agency:
  #   format: fannie_mae          # or freddie_mac
  #   files: fannie/*             # layouts are recognised from the content

macro:
  # reference_rate: {file: euribor_3m.csv, unit: percent}
  # unemployment: {file: UNRATE.csv, unit: percent}

settings:                         # a portfolio may override these in its own `settings`
  rules: eba                      # or study
  # discount: contract            # or reference, or a fraction; default: reference if that series exists
  max_workout_months: 120
  # downturn_window: {from: 2008-01, to: 2009-12}  # default: the worst 24 months of defaults

# stress:
#   rate: retail                  # a portfolio's bad-loan ratio, or a macro series
#   variables: {unemployment: diff}
#   threshold: unemployment

# scenarios:
#   adverse: {values: {unemployment: {2025Q1: 9.5, 2026Q4: 12}}}
