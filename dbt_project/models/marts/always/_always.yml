anchors:
  - &series {name: series, data_type: varchar, constraints: [{type: not_null}], description: The series' name in lgd.yml.}
  - &period {name: period, data_type: date, constraints: [{type: not_null}], description: "The first day of the month, quarter or year."}
  - &frequency {name: frequency, data_type: varchar, constraints: [{type: not_null}], description: "`monthly`, `quarterly` or `annual`."}

models:
  - name: macro_series
    description: The economy that the models see. A period without data has no row. One row per series and period.
    config: {meta: {key: [series, period], audience: analysts}}
    columns:
      - *series
      - *period
      - {name: value, data_type: double, constraints: [{type: not_null}], description: The value. A percentage is given as a fraction.}
      - *frequency
      - {name: unit, data_type: varchar, constraints: [{type: not_null}], description: "`fraction` for a ratio, or `level` for a value as it stood in the file."}
      - {name: is_complete, data_type: boolean, constraints: [{type: not_null}], description: False where some of the period's days or months are missing.}

  - name: scenario_paths
    description: "The paths that each scenario gives. One row per scenario, series and period."
    config: {meta: {key: [scenario, series, period], audience: risk}}
    columns:
      - {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: The scenario's name.}
      - *series
      - *period
      - {name: value, data_type: double, constraints: [{type: not_null}], description: The value. A percentage is given as a fraction.}
      - *frequency
      - {name: unit, data_type: varchar, constraints: [{type: not_null}], description: "`fraction`, `level`, or `annualised_growth` (a fraction a year)."}
      - {name: origin, data_type: varchar, constraints: [{type: not_null}], description: "`lgd.yml`, or `shipped` with the product."}

  - name: data_quality
    description: What to know before trusting a figure. One row per portfolio and finding.
    config: {meta: {has_history: true, key: [part, portfolio, check_name], audience: analysts}}
    columns:
      - {name: part, data_type: varchar, constraints: [{type: not_null}], description: The part of the build that found it.}
      - {name: portfolio, data_type: varchar, description: Null for a finding about the workspace as a whole.}
      - {name: severity, data_type: varchar, description: "`warning` if a figure may mislead, otherwise `info`."}
      - {name: check_name, data_type: varchar, constraints: [{type: not_null}], description: "A stable name for the finding, to filter on."}
      - {name: affected, data_type: bigint, constraints: [{type: not_null}], description: "How many loans, episodes, segments or periods it concerns."}
      - {name: examples, data_type: varchar, description: "Up to three of them, the largest first."}
      - {name: finding, data_type: varchar, description: "What was found, and what to do."}
      - {name: answered_by, data_type: varchar, description: "The keys of lgd.yml, or the input tables, columns or codes, that answer a warning."}
      - {name: exposure, data_type: double, description: "The amount at stake, in the portfolio's currency: mostly the EAD of the loans concerned. Null where none can be given."}

  - name: input_files
    description: "Which files were read, and how. One row per file and table taken from it."
    config: {meta: {key: [portfolio, input, source_file], audience: engineers}}
    columns:
      - {name: portfolio, data_type: varchar, description: Null for macro series and scenarios.}
      - {name: input, data_type: varchar, constraints: [{type: not_null}], description: "The landed table, or the key in lgd.yml of a series or scenario."}
      - {name: source_file, data_type: varchar, constraints: [{type: not_null}], description: "The file, with the member or sheet where there is one."}
      - {name: layout, data_type: varchar, constraints: [{type: not_null}], description: The table or agency layout that it was read as.}
      - {name: row_count, data_type: bigint, constraints: [{type: not_null}], description: Rows read.}
      - {name: sha256, data_type: varchar, constraints: [{type: not_null}], description: The hash of the file as it lay on disk.}
      - {name: notes, data_type: varchar, description: "Titles, footers and columns that were skipped, and an encoding that was assumed."}

  - name: runs
    description: What made these figures. One row per published build.
    config: {meta: {key: [run_id], audience: engineers}}
    columns:
      - {name: run_id, data_type: varchar, constraints: [{type: not_null}], description: The run's id.}
      - {name: started_at, data_type: timestamp, constraints: [{type: not_null}], description: "When it started, in UTC."}
      - {name: is_current, data_type: boolean, constraints: [{type: not_null}], description: This run made the marts that stand here.}
      - {name: as_of_month, data_type: date, description: "The month asked for, or else the latest of the portfolios' own, or of the macro series."}
      - {name: parts, data_type: varchar, constraints: [{type: not_null}], description: "The parts that it built, separated by commas."}
      - {name: stale_marts, data_type: varchar, description: "After a partial build, the marts that were kept from an earlier run."}
      - {name: input_hashes, data_type: varchar, description: "JSON: each input file and its SHA-256."}
      - {name: settings, data_type: varchar, constraints: [{type: not_null}], description: "JSON: the keys that lgd.yml set."}
      - {name: versions, data_type: varchar, constraints: [{type: not_null}], description: "JSON: the versions of this product and its main libraries."}
      - {name: timings, data_type: varchar, description: "JSON: seconds spent landing and building."}
      - {name: overridden, data_type: varchar, description: "The failed tests and jumps that `--force` overrode."}
      - {name: engine, data_type: varchar, constraints: [{type: not_null}], description: "`duckdb` or `spark`: what ran the loan layer."}
      - {name: format_version, data_type: integer, constraints: [{type: not_null}], description: The published warehouse's format.}
      - {name: calibration, data_type: varchar, description: The calibration that it applied. Null if it estimated its own parameters.}
      - {name: calibration_checksum, data_type: varchar, description: "That calibration's checksum, as in its calibration.json."}
      - {name: code_version, data_type: varchar, description: "The release of lgd-warehouse that made it."}
      - {name: code_hash, data_type: varchar, description: "The SHA-256 of that release's code."}

  - name: closed_months
    description: "Each close, with those that were reopened. A close also freezes all earlier months."
    config: {meta: {key: [month, version], audience: finance}}
    columns:
      - {name: month, data_type: date, constraints: [{type: not_null}], description: "The month that was closed."}
      - {name: version, data_type: integer, constraints: [{type: not_null}], description: "1 for its first close, and 2 for the one after a reopening."}
      - {name: status, data_type: varchar, constraints: [{type: not_null}], description: "`closed` or `reopened`."}
      - {name: closed_by, data_type: varchar, description: "Who closed it."}
      - {name: closed_at, data_type: timestamp, description: "When, in UTC."}
      - {name: note, data_type: varchar, description: "The note that was given."}
      - {name: allowance, data_type: "decimal(18, 2)", description: "The allowance of all portfolios. Null if their currencies differ."}
      - {name: run_id, data_type: varchar, description: "The run, or runs, whose figures were sealed."}
      - {name: code_version, data_type: varchar, description: "The release that closed it."}
      - {name: code_hash, data_type: varchar, description: "The SHA-256 of that release's code."}
      - {name: checksum, data_type: varchar, description: "The SHA-256 of its record under published/closes, which has the hash of each sealed file."}
      - {name: previous_checksum, data_type: varchar, description: "That of the close or reopening before it."}
      - {name: reopened_by, data_type: varchar, description: "Who reopened it."}
      - {name: reopened_at, data_type: timestamp, description: "When, in UTC."}
      - {name: reason, data_type: varchar, description: "Why."}

  - name: catalogue
    description: "What each of the product's tables is for, whether or not its part was built. One row per mart and table of `reporting`."
    config: {meta: {key: [schema_name, table_name], audience: analysts}}
    columns:
      - {name: schema_name, data_type: varchar, constraints: [{type: not_null}], description: "`reporting` or `marts`."}
      - {name: table_name, data_type: varchar, constraints: [{type: not_null}], description: "The table's name."}
      - {name: part, data_type: varchar, constraints: [{type: not_null}], description: "The part of the build that fills it, or `always`."}
      - {name: audience, data_type: varchar, description: "Who it is chiefly for: `analysts`, `finance`, `risk`, `validators` or `engineers`."}
      - {name: description, data_type: varchar, description: "What it holds."}
      - {name: grain, data_type: varchar, description: "What one row stands for."}
      - {name: key_columns, data_type: varchar, description: "The columns that together tell its rows apart, separated by commas. Some may hold nulls."}
      - {name: joins, data_type: varchar, description: "For a fact, the dimensions that it joins to, each by a column that has the same name in both."}
      - {name: totals_column, data_type: varchar, description: "The column in which (all) marks a row as a total of others. Filter on it before summing."}
      - {name: earlier_months_in, data_type: varchar, description: "The table that keeps it as it was published in each month. Null if only the latest run's is kept."}
