# yaml-language-server: $schema=lgd.schema.json
# An lgd-warehouse workspace. Paths are relative to this file.
# Uncomment what you have, or take a draft from `lgd inspect FILE...`. Then run `lgd check` and `lgd build`.

# as_of: 2024-12                  # ignore all that is later; default: each portfolio's last month
# calibration: 2024-12            # apply what `lgd approve` kept, and estimate nothing anew
# overrides: overrides.csv        # judgements on stages, provisions or LGDs

portfolios:
  # retail:
  #   format: tables              # CSV, Excel, Parquet, SAS or Stata; zipped or gzipped too
  #   loans: loans.csv            # <loans>, and any risk drivers
  #   loan_months: months/*.csv   # a panel: <loan_months>
  #   # defaults: defaults.csv    # a register, with the panel or in its place: <defaults>
  #   cash_flows: ledger.csv      # <cash_flows>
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

# stress:
#   rate: retail                  # a portfolio's bad-loan ratio, or a macro series
#   variables: {unemployment: diff}
#   threshold: unemployment

# scenarios:
#   adverse: {values: {unemployment: {2025Q1: 9.5, 2026Q4: 12}}}

settings:                         # a portfolio may override these in its own `settings`
<settings>
