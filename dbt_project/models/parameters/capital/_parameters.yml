anchors:
  - &portfolio {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, description: "The segment, or `(none)`."}
  - &rating {name: rating, data_type: varchar, description: "The grade: the lender's rating, `(unrated)`, or `S01` and up for bands of the product's own score."}

models:
  - name: par_score_grades
    description: "Where a lender has no ratings, the bands of the product's own score that make up each grade. One row per segment and grade."
    config: {meta: {role: parameter, key: [portfolio, segment, rating]}}
    columns:
      - *portfolio
      - *segment
      - *rating
      - {name: lowest_band, data_type: integer, description: "Its first band. Band 0 is a score of up to 0.05%, and each next one doubles it."}

  - name: par_pd_benchmarks
    description: "What later years' tests of the grades are set against: the AUC of all years so far, weighted by their defaults, and the latest concentration. One row per segment."
    config: {meta: {role: parameter, key: [portfolio, segment]}}
    columns:
      - *portfolio
      - *segment
      - {name: auc, data_type: double, description: "The mean AUC."}
      - {name: coefficient_of_variation, data_type: double, description: "The concentration of the latest year."}
