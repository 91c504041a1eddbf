models:
  - name: apply_multistate
    description: "Applies the fitted or approved multistate model to the loans in default today. One row per row of each output, which `output` names."
    config: {meta: {key: null}}

  - name: int_multistate_drivers
    description: "The drivers of the loans in default today, for the multistate model. One row per open episode and driver."
    config: {meta: {key: [episode_id, driver]}}

  - name: int_multistate_loans
    description: "The loans in default that the multistate model is applied to, in their latest state. One row per open episode."
    config: {meta: {key: [episode_id]}}

  - name: int_multistate_outlooks
    description: "The multistate model's LGD, probability of cure and months to resolution. One row per open episode."
    config: {meta: {key: [episode_id]}}
