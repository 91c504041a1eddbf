models:
  - name: int_calibration_errors
    description: "Why the calibration cannot be applied to this month's book: the test `calibration_fits_the_book` wants no row. One message per problem."
    config: {meta: {key: [message]}}

  - name: int_grades_today
    description: "The LGD grade of each loan that is in default now. One row per open episode."
    config: {meta: {key: [episode_id]}}

  - name: int_model_provisions
    description: "The ELBE that the model named by `provision_model` gives. One row per open episode that takes it."
    config: {meta: {key: [episode_id]}}

  - name: int_open_episodes
    description: "The loans in default at the as-of month, with the figures of their curve. One row per open episode."
    config: {meta: {key: [episode_id]}}

  - name: int_overrides
    description: "The rows of the overrides file, with whether each is in force at the as-of month. One row per override and portfolio."
    config: {meta: {key: [place, portfolio]}}
