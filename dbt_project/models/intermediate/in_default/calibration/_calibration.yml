models:
  - name: int_book_mix
    description: "The mix of the book, for measuring drift: loans by segment, loans in default by age and grade, and last year's loans by whether they have defaulted since. One row per segment, dimension and band."
    config: {meta: {key: [portfolio, segment, dimension, band]}}

  - name: int_findings_calibration
    description: "Findings about the applied calibration, drift from it, and overrides of loans in default. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_mix_drift
    description: "How far the book has moved from its mix at approval. One row per segment and measure."
    config: {meta: {key: [portfolio, segment, measure]}}
