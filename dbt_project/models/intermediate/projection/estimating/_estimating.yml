models:
  - name: fit_projection
    description: "Fits the projection's transition and loss models, for today and for each back-test. One row per portfolio and origin."
    config: {meta: {key: [parameters.portfolio, parameters.origin_number]}}

  - name: int_exposure_rates
    description: "How the balances of a segment move where a loan's own schedule does not say. One row per origin and segment."
    config: {meta: {key: [portfolio, origin_number, segment]}}

  - name: int_fit_origins
    description: "The months from which the projection is fitted, with the settings that the fit reads. One row per portfolio and origin, and none under a calibration."
    config: {meta: {key: [portfolio, origin_number]}}

  - name: int_fit_segments
    description: "The segments that need a model, with how their defaults cure and the ratio that takes their LGD to the basis of expected credit loss. One row per origin and segment."
    config: {meta: {key: [portfolio, origin_number, segment]}}

  - name: int_loss_sample
    description: "What the projection's loss models learn from: episodes at a few ages, with their loss from there on as it was known at each origin. One row per origin, episode and age."
    config: {meta: {key: [origin_number, episode_id, months_in_default]}}

  - name: int_projection_states
    description: "An episode's state and drivers at the ages that the loss models learn from. One row per episode and age."
    config: {meta: {key: [episode_id, months_in_default]}}
