models:
  - name: backtest_pds
    description: "Statistical tests of each grade's PD against last year's defaults. One row per segment and grade."
    config: {meta: {key: [tests.portfolio, tests.segment, tests.rating]}}

  - name: int_grade_statistics
    description: "How well the grades rank defaults, and how concentrated they are. One row per segment and yearly cohort."
    config: {meta: {key: [portfolio, segment, month_number]}}

  - name: int_pd_trials
    description: "Observed defaults beside the PD that the back-test sets against them. One row per segment, grade and yearly cohort."
    config: {meta: {key: [portfolio, segment, rating, month_number]}}

  - name: int_rating_moves
    description: "The one-year migration matrix of the grades. One row per segment, yearly cohort and pair of grades."
    config: {meta: {key: [portfolio, segment, month_number, from_rank, to_rank]}}

  - name: int_regulatory_obligors
    description: "Performing exposure, PD and LGD summed by obligor, for the simulation of losses on regulatory inputs. One row per obligor."
    config: {meta: {key: [portfolio, obligor]}}

  - name: simulate_regulatory_losses
    description: "The simulated one-year loss distribution on regulatory PD, LGD and EAD. One row per row of each output, which `output` names."
    config: {meta: {key: null}}
