models:
  - name: int_closing_losses
    description: "Our figures beside the lender's reported loss, for `loss_reconciliation`. One row per loan and closure."
    config: {meta: {key: [portfolio, loan_id, closing_month]}}

  - name: int_default_valuations
    description: "The collateral values, ratings and monthly drivers known of defaulted loans. One row per loan and month that gives any."
    config: {meta: {key: [loan_number, month_number]}}

  - name: int_episode_balances
    description: "The claim during a default, split into balance and amount written off. One row per episode and month in default."
    config: {meta: {key: [episode_id, months_in_default]}}

  - name: int_episode_flows
    description: "The booked and inferred cash flows from which realised LGD is worked, with their value at default. One row per flow, and two flows may be alike."
    config: {meta: {key: null}}

  - name: int_episode_losses
    description: "Default episodes with their recoveries, costs and realised LGD. One row per episode."
    config: {meta: {key: [episode_id]}}

  - name: int_episode_months
    description: "The claim, the flows so far and the residual LGD, from which the in-default curves are estimated. One row per episode and month in default."
    config: {meta: {key: [episode_id, months_in_default]}}

  - name: int_episode_write_offs
    description: "Cumulative write-offs during a default. One row per episode with write-offs and month in default."
    config: {meta: {key: [episode_id, months_in_default]}}

  - name: int_inferred_flows
    description: "Recoveries, drawings and interest that follow from changes in the balance. One row per flow, and a month may have two of a kind."
    config: {meta: {key: null}}

  - name: int_ledger_flows
    description: "The ledger's entries assigned to episodes, with the treatment of each. One row per entry, and two entries may be alike."
    config: {meta: {key: null}}

  - name: int_panel_claims
    description: "The claim at each snapshot during a default, with its fall and the interest since the one before. One row per episode and snapshot."
    config: {meta: {key: [episode_id, months_in_default]}}

  - name: int_register_claims
    description: "The claim during a default that comes from a register. One row per episode and month in default."
    config: {meta: {key: [episode_id, months_in_default]}}
