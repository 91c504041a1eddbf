models:
  - name: par_multistate
    description: "The fitted multistate model. One row per portfolio that has one."
    config: {meta: {role: parameter, key: [portfolio]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: parameters, data_type: varchar, description: "JSON."}
