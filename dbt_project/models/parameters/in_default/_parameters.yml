models:
  - name: par_book_mix
    description: "The book's mix at approval, against which drift is measured. One row per segment, dimension and band."
    config: {meta: {role: parameter, key: [portfolio, segment, dimension, band]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment, or `(all)`."}
      - {name: dimension, data_type: varchar, description: "`segment`, `age`, `grade` or `last_year`."}
      - {name: band, data_type: varchar, description: "One value of that dimension."}
      - {name: loans, data_type: bigint, description: "The loans in it."}

  - name: par_conventions
    description: "What the files decided where no setting did. One row per portfolio."
    config: {meta: {role: parameter, key: [portfolio]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: as_of_month, data_type: date, description: "The month of the estimates."}
      - {name: default_basis, data_type: varchar, description: "What marks a default."}
      - {name: discount_method, data_type: varchar, description: "Which rate discounts recoveries."}
      - {name: step_months, data_type: integer, description: "The months between snapshots."}

  - name: par_grade_cuts
    description: "The bands of each driver of `grade_by`. One row per segment and driver."
    config: {meta: {role: parameter, key: [portfolio, segment, driver]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment, or `(all)`."}
      - {name: driver, data_type: varchar, description: "The driver."}
      - {name: cuts, data_type: "double[]", description: "The upper bounds of its bands. Null where each value is a band."}

  - name: par_settings
    description: "The run's settings with their defaults filled in, which a calibration records. One row."
    config: {meta: {key: []}}
    columns:
      - {name: settings, data_type: varchar, description: "JSON, by portfolio."}
