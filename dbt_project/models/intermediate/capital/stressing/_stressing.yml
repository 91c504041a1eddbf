models:
  - name: int_stressed_loans
    description: "Stressed PD, stage and risk weight at the end of each projected year. One row per sampled loan, scenario and year."
    config: {meta: {key: [loan_key, scenario, year]}}

  - name: int_stressed_sample
    description: "The weighted sample of performing loans on which capital is projected under scenarios. One row per sampled loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: project_years
    description: "The projection of the stressed sample to the end of each coming year. One row per sampled loan, scenario and year."
    config: {meta: {key: [years.loan_key, years.scenario, years.year]}}
