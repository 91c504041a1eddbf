models:
  - name: int_flagged_months
    description: "The panel, with each month marked as in default or not by the portfolio's definition. One row per loan and month."
    config: {meta: {key: [portfolio, loan_id, month]}}

  - name: int_flow_summaries
    description: "Counts, sums and first and last months of the ledger's entries. One row per loan and kind of flow."
    config: {meta: {key: [portfolio, loan_id, kind]}}

  - name: int_hand_overs
    description: "The terms on which a new loan took over an old one's debt, or why the link cannot be followed. One row per old and new loan."
    config: {meta: {key: [portfolio, loan_id, next_loan_id]}}

  - name: int_history_members
    description: "The history that each linked loan's rows join, and its share in it. One row per loan and history."
    config: {meta: {key: [portfolio, loan_id, history_id]}}

  - name: int_history_months
    description: "The panel, with the rows of linked loans under their first id. One row per loan and month."
    config: {meta: {key: [portfolio, loan_id, month]}}

  - name: int_key_faults
    description: "Duplicate keys, overlapping defaults and other contradictions in the input, for `int_input_errors`. One row per case."
    config: {meta: {key: null}}

  - name: int_ledger
    description: "The cash flows, with those of linked loans under their first id. One row per entry and history, and two entries may be alike."
    config: {meta: {key: null}}

  - name: int_link_paths
    description: "The chains of loans that replaced one another. One row per path, and two paths may join the same loans."
    config: {meta: {key: null}}

  - name: int_linked_months
    description: "The panel's rows of linked loans, scaled to each history's share. One row per loan-month and history, so an old and a new loan may share a month."
    config: {meta: {key: null}}

  - name: int_loan_links
    description: "The links that `previous_loan_id` and `next_loan_id` declare, with the balances on either side. One row per old and new loan."
    config: {meta: {key: [portfolio, loan_id, next_loan_id]}}

  - name: int_loan_segments
    description: "The segment, entity and other fixed attributes of the listed loans, with `segment_by` applied. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_loan_summaries
    description: "The first and last months, gaps and first default of a loan's panel, from one pass over all loan-months. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_own_estimates
    description: "The rows of `own_estimates`, with their defaults filled in. One row per input row and history, and loans that were split may share an id."
    config: {meta: {key: null}}

  - name: int_panel_steps
    description: "The first and last month of a panel, and the months between its snapshots. One row per portfolio with a panel."
    config: {meta: {key: [portfolio]}}

  - name: int_portfolios
    description: "The resolved settings and as-of month that all later models read. One row per portfolio."
    config: {meta: {key: [portfolio]}}

  - name: int_register
    description: "The default register, with the rows of linked loans under their first id. One row per loan and default."
    config: {meta: {key: [portfolio, loan_id, position]}}

  - name: int_superseded_rows
    description: "How many of the panel's rows are left out because a new loan had replaced theirs. One row per portfolio that has any."
    config: {meta: {key: [portfolio]}}
