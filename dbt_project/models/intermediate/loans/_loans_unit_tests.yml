# Paragraphs are those of EBA/GL/2017/16.
unit_tests:
  - name: a_default_within_nine_months_of_a_cure_continues_the_episode
    description: Paragraph 101. Both loans cure in month 3; one defaults again 8 months later, the other 9.
    model: int_panel_spells
    given:
      - input: ref('int_defaulted_loans')
        rows:
          - {loan_number: 8, cure_months: 3, redefault_months: 9}
          - {loan_number: 9, cure_months: 3, redefault_months: 9}
      - input: ref('int_default_loan_months')
        format: sql
        rows: |
          select loan_number, month_number, false as is_after_closure,
              month_number in (0, last) as is_default_month, not is_default_month as is_clean_month
          from (values (8, 11), (9, 12)) as loans (loan_number, last), range(last + 1) as t (month_number)
    expect:
      rows:
        - {loan_number: 8, episode_number: 1, default_number: 0, cure_number: null}
        - {loan_number: 9, episode_number: 1, default_number: 0, cure_number: 3}
        - {loan_number: 9, episode_number: 2, default_number: 12, cure_number: null}

  - name: register_rows_merge_by_the_same_rule
    description: Paragraph 101. The merged episode has the first row's EAD and the last row's outcome.
    model: int_register_episodes
    given:
      - {input: ref('int_input_errors'), rows: []}
      - input: ref('int_portfolios')
        rows: [{portfolio: p, as_of_month: 2022-01-01, redefault_months: 9}]
      - input: ref('defaults')
        rows:
          - {portfolio: p, loan_id: a, default_date: 2020-01-01, ead: 100, end_date: 2020-04-01, outcome: cured}
          - {portfolio: p, loan_id: a, default_date: 2020-12-01, ead: 90, end_date: 2021-06-01, outcome: liquidated}
          - {portfolio: p, loan_id: b, default_date: 2021-01-01, ead: 70, end_date: 2022-02-01, outcome: liquidated}
    expect:
      rows:
        - {loan_id: a, default_month: 2020-01-01, end_month: 2021-06-01, ead: 100, outcome: liquidated}
        - {loan_id: b, default_month: 2021-01-01, end_month: 2022-01-01, ead: 70, outcome: open}

  - name: the_reference_rate_plus_five_points_is_fixed_at_default
    description: Paragraph 143.
    model: int_episodes
    given:
      - {input: ref('int_register_episodes'), rows: []}
      - {input: ref('int_loan_segments'), rows: []}
      - input: ref('int_portfolios')
        rows: [{portfolio: p, discount_method: reference, discount_spread: 0.05}]
      - input: ref('int_panel_episodes')
        rows: [{portfolio: p, loan_id: a, default_month: 2020-01-01, end_month: 2020-02-01, contract_rate: 0.2}]
      - input: ref('int_macro_months')
        rows:
          - {series: reference_rate, month: 2020-01-01, value: 0.05}
          - {series: reference_rate, month: 2020-02-01, value: 0.09}
    expect:
      rows: [{loan_id: a, discount_rate: 0.1}]

  - name: flows_after_a_closure_count_and_flows_after_a_cure_do_not
    description: Paragraph 157.
    model: int_ledger_flows
    given:
      - input: ref('int_portfolios')
        rows: [{portfolio: p, as_of_month: 2030-01-01}]
      - input: ref('int_episodes')
        rows:
          - {portfolio: p, loan_id: sold, default_month: 2020-01-01, end_month: 2020-06-01, outcome: liquidated}
          - {portfolio: p, loan_id: cured, default_month: 2020-01-01, end_month: 2020-06-01, outcome: cured}
      - input: ref('cash_flows')
        rows:
          - {portfolio: p, loan_id: sold, date: 2021-01-01, kind: cost, amount: 5}
          - {portfolio: p, loan_id: cured, date: 2021-01-01, kind: recovery, amount: 5}
    expect:
      rows:
        - {loan_id: sold, months_in_default: 12, amount: -5, treatment: counted}
        - {loan_id: cured, months_in_default: 12, amount: 5, treatment: after_cure}

  - name: a_cure_recovers_its_balance_discounted
    description: Paragraph 135.
    model: int_episode_flows
    given:
      - {input: ref('int_ledger_flows'), rows: []}
      - input: ref('int_episodes')
        rows: [{episode_id: 1, outcome: cured, duration_months: 12, payments: ledger, discount_rate: 1}]
      - input: ref('int_episode_balances')
        rows: [{episode_id: 1, months_in_default: 0, balance: 100}, {episode_id: 1, months_in_default: 12, balance: 80}]
    expect:
      rows: [{months_in_default: 12, origin: cure, amount: 80, discounted_amount: 40}]

  - name: capitalised_arrears_and_their_reversal_are_no_flows
    description: Paragraphs 137 and 138. Only the last fall is a payment.
    model: int_episode_flows
    given:
      - {input: ref('int_ledger_flows'), rows: []}
      - input: ref('int_episodes')
        rows: [{episode_id: 1, outcome: open, rules: eba, payments: balances, is_register: false, discount_rate: 0}]
      - input: ref('int_episode_balances')
        rows:
          - {episode_id: 1, months_in_default: 0, balance: 100}
          - {episode_id: 1, months_in_default: 1, balance: 120, fall: -20}
          - {episode_id: 1, months_in_default: 2, balance: 100, fall: 20}
          - {episode_id: 1, months_in_default: 3, balance: 90, fall: 10}
    expect:
      rows: [{months_in_default: 3, origin: balance_change, amount: 10}]

  - name: residual_lgd_uses_the_balance_then_and_the_flows_after
    description: Paragraph 178. At month 1, 50 is owed and 25 is still to come.
    model: int_episode_months
    given:
      - input: ref('int_episodes')
        rows: [{episode_id: 1, outcome: liquidated, duration_months: 2, ead: 100, discount_rate: 0}]
      - input: ref('int_episode_balances')
        rows:
          - {episode_id: 1, months_in_default: 0, balance: 100}
          - {episode_id: 1, months_in_default: 1, balance: 50}
          - {episode_id: 1, months_in_default: 2, balance: 50}
      - input: ref('int_episode_flows')
        rows:
          - {episode_id: 1, months_in_default: 1, discounted_amount: 50}
          - {episode_id: 1, months_in_default: 2, discounted_amount: 25}
    expect:
      rows: [{months_in_default: 0, residual_lgd: 0.25}, {months_in_default: 1, residual_lgd: 0.5}]
