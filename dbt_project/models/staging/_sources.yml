sources:
  - name: landing
    description: Users' files as typed Parquet, and lgd.yml as tables. `lgd build` writes them before dbt runs.
    schema: "{{ target.schema if target.type == 'spark' else 'landing' }}"
    tables:
      - {name: settings, description: "One row per portfolio, with its settings resolved."}
      - {name: exposure_classes, description: "The class of each portfolio or segment, for input floors."}
      - {name: downturn_windows, description: "The windows that are set, for each portfolio or segment."}
      - {name: grade_drivers, description: "The drivers of `grade_by`, and their bands."}
      - {name: run, description: This build.}
      - {name: history_exposures, description: "`defaulted_exposures` as published in earlier months."}
      - {name: history_ecl, description: "`expected_credit_losses` as published in the last two months up to this one."}
      - {name: history_curves, description: "The ELBE curves of method `eba` as published in earlier months."}
      - {name: history_grade_curves, description: Those of the grades.}
      - {name: calibration, description: "The calibration that is applied, if any. Its tables are in the schema `approved`."}
      - {name: approved_models, description: "Its projection and loan-level model for each portfolio, as JSON."}
      - {name: waiting_settings, description: "Settings that differ from its own, and act only on the next one."}
      - {name: drift, description: "The `drift` section."}
      - {name: overrides, description: "The rows of the file `overrides`."}
      - {name: files, description: "Each file that was read, with its hash and row count."}
      - {name: tables_loans, description: "Files given as `loans`."}
      - {name: tables_loan_months, description: "Files given as `loan_months`."}
      - {name: tables_defaults, description: "Files given as `defaults`."}
      - {name: tables_cash_flows, description: "Files given as `cash_flows`."}
      - {name: freddie_origination, description: "Freddie Mac's origination files, in any layout."}
      - {name: freddie_performance, description: "Freddie Mac's monthly rows."}
      - {name: freddie_closings, description: "Those with a zero balance code, and their amounts with the files' own signs."}
      - {name: fannie_loans, description: "Fannie Mae's acquisition files, and each loan's first row in a single file."}
      - {name: fannie_performance, description: "Fannie Mae's monthly rows, from either layout."}
      - {name: fannie_closings, description: "Those with a zero balance code, and their amounts."}
      - {name: macro_definitions, description: "How each macro series is made from the series in files."}
      - {name: macro_observations, description: Macro series at their files' own frequency and unit.}
      - {name: scenarios, description: The scenarios in lgd.yml.}
      - {name: scenario_values, description: "Their paths, typed in or from files."}
      - {name: stress, description: "The `stress` section, if there is one."}
      - {name: stress_variables, description: "Its rate, at position 0, and its variables."}
      - {name: stress_exclusions, description: The periods that it leaves out of the fit.}
      - {name: forecasts, description: "The `forecasts` section."}
      - {name: forecast_predictors, description: The macro series that forecasts may use.}
