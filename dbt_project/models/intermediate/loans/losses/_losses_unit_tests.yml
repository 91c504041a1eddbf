# Paragraphs are those of EBA/GL/2017/16. Numbers are exact in binary.
unit_tests:
  - name: which_flows_count
    description: >
      Paragraph 157: flows after a closure count, and those after a cure do not. Paragraph 144: a cost in the default
      month counts. Paragraph 179: a write-off is no cash.
    model: int_ledger_flows
    given:
      - input: ref('int_episodes')
        format: csv
        rows: |
          portfolio,loan_id,episode_number,default_number,flows_from_number,end_number,duration_months,is_register,outcome
          p,sold,1,24000,24000,24005,5,false,liquidated
          p,cured,1,24000,24000,24005,5,false,cured
      - input: ref('int_ledger')
        format: csv
        rows: |
          portfolio,loan_id,is_known,date,kind,amount
          p,sold,true,2000-01-01,cost,1
          p,sold,true,2000-01-01,recovery,2
          p,sold,true,2000-02-01,write_off,3
          p,sold,true,2001-01-01,cost,4
          p,cured,true,2001-01-01,recovery,5
    expect:
      rows:
        - {months_in_default: 0, amount: -1, treatment: counted}
        - {months_in_default: 0, amount: 2, treatment: in_default_balance}
        - {months_in_default: 1, amount: -3, treatment: written_off}
        - {months_in_default: 12, amount: -4, treatment: counted}
        - {months_in_default: 12, amount: 5, treatment: after_cure}

  - name: a_write_down_leaves_the_claim_whole
    description: Paragraph 179. Of a fall of 700, 600 are written off.
    model: int_panel_claims
    given:
      - {input: ref('int_episodes'), rows: [{episode_id: 1, loan_number: 1, default_number: 0, end_number: 1}]}
      - {input: ref('int_episode_write_offs'), rows: [{episode_id: 1, months_in_default: 1, left_the_balance: 600}]}
      - input: ref('int_default_loan_months')
        rows:
          - {loan_number: 1, month_number: 0, balance: 1000, is_after_closure: false}
          - {loan_number: 1, month_number: 1, balance: 300, is_after_closure: false}
    expect:
      rows: [{months_in_default: 0, claim: 1000, fall: null}, {months_in_default: 1, claim: 900, fall: 100}]

  - name: a_registers_balance_runs_to_what_was_owed_at_the_cure
    description: Paragraph 135. A payment of 100 was interest, since all is still owed.
    model: int_register_claims
    given:
      - {input: ref('int_portfolios'), rows: [{portfolio: p}]}
      - {input: ref('int_panel_claims'), rows: []}
      - {input: ref('int_episode_write_offs'), rows: []}
      - input: ref('int_episodes')
        rows: [{episode_id: 1, portfolio: p, is_register: true, ead: 1000, closing_balance: 1000, duration_months: 2}]
      - input: ref('int_ledger_flows')
        rows: [{episode_id: 1, months_in_default: 1, kind: recovery, treatment: counted, amount: 100}]
    expect:
      rows:
        - {months_in_default: 0, claim: 1000}
        - {months_in_default: 1, claim: 950}
        - {months_in_default: 2, claim: 1000}

  - name: capitalised_arrears_and_their_reversal_are_no_flows
    description: Paragraphs 137 and 138. Only the last fall is a payment, and with it comes the interest of paragraph 133.
    model: int_inferred_flows
    given:
      - {input: ref('int_ledger_flows'), rows: []}
      - {input: ref('int_portfolios'), rows: [{portfolio: p, imputes_interest: true}]}
      - {input: ref('int_episodes'), rows: [{episode_id: 1, portfolio: p, rules: eba, payments: balances}]}
      - input: ref('int_panel_claims')
        format: csv
        rows: |
          episode_id,months_in_default,claim,fall,interest,is_up_to_date,is_empty
          1,0,100,,,false,false
          1,1,120,-20,1,false,false
          1,2,100,20,1,false,false
          1,3,90,10,1,true,false
    expect:
      rows:
        - {months_in_default: 3, origin: balance_change, amount: 10}
        - {months_in_default: 3, origin: imputed_interest, amount: 1}

  - name: on_a_revolving_loan_a_rise_beyond_interest_is_a_drawing
    description: Paragraphs 141 and 142. Every fall is a payment, even one back to an earlier balance.
    model: int_inferred_flows
    given:
      - {input: ref('int_ledger_flows'), rows: []}
      - {input: ref('int_portfolios'), rows: [{portfolio: p}]}
      - input: ref('int_episodes')
        rows: [{episode_id: 1, portfolio: p, rules: eba, payments: balances, is_revolving: true}]
      - input: ref('int_panel_claims')
        format: csv
        rows: |
          episode_id,months_in_default,claim,fall,interest,is_empty
          1,0,100,,,false
          1,1,120,-20,1,false
          1,2,100,20,1,false
    expect:
      rows: [{months_in_default: 1, kind: drawing, amount: -19}, {months_in_default: 2, kind: recovery, amount: 20}]

  - name: a_cure_recovers_its_balance_discounted
    description: Paragraph 135. What was written off is not recovered.
    model: int_episode_flows
    given:
      - {input: ref('int_ledger_flows'), rows: []}
      - {input: ref('int_inferred_flows'), rows: []}
      - {input: ref('int_portfolios'), rows: [{portfolio: p}]}
      - input: ref('int_episodes')
        rows: [{episode_id: 1, portfolio: p, outcome: cured, duration_months: 12, discount_rate: 1}]
      - {input: ref('int_episode_balances'), rows: [{episode_id: 1, months_in_default: 12, claim: 100, balance: 80}]}
    expect:
      rows: [{months_in_default: 12, origin: cure, amount: 80, discounted_amount: 40}]

  - name: indirect_costs_are_a_share_of_the_balance
    description: Paragraph 146.
    model: int_episode_flows
    given:
      - {input: ref('int_ledger_flows'), rows: []}
      - {input: ref('int_inferred_flows'), rows: []}
      - {input: ref('int_portfolios'), rows: [{portfolio: p, indirect_cost_rate: 0.125}]}
      - {input: ref('int_episodes'), rows: [{episode_id: 1, portfolio: p, outcome: open, duration_months: 1}]}
      - input: ref('int_episode_balances')
        rows: [{episode_id: 1, months_in_default: 0, balance: 960}, {episode_id: 1, months_in_default: 1, balance: 96}]
    expect:
      rows: [{months_in_default: 1, kind: cost, origin: indirect_cost, amount: -10}]

  - name: drawings_can_raise_the_exposure_and_a_sale_is_not_left_out
    description: Paragraph 140, and paragraph 163. It owed 8, drew 120 and was sold for 96.
    model: int_episode_losses
    given:
      - {input: ref('int_ledger_flows'), rows: []}
      - {input: ref('int_episode_months'), rows: []}
      - {input: ref('int_portfolios'), rows: [{portfolio: p}]}
      - {input: ref('int_episodes'), rows: [{episode_id: 1, portfolio: p, outcome: sold, ead: 8, discount_rate: 0}]}
      - input: ref('int_episode_flows')
        rows:
          - {episode_id: 1, kind: drawing, amount: -120, discounted_amount: -120, is_in_ead: true}
          - {episode_id: 1, kind: recovery, amount: 96, discounted_amount: 96}
    expect:
      rows: [{realised_lgd: 0.25, exclusion_reason: null}]

  - name: residual_lgd_uses_the_claim_then_and_the_flows_after
    description: Paragraphs 178 and 179. At month 1, the claim is 50, of which 30 are written off, and 25 are to come.
    model: int_episode_months
    given:
      - input: ref('int_episodes')
        rows: [{episode_id: 1, outcome: liquidated, duration_months: 2, ead: 100, discount_rate: 0}]
      - input: ref('int_episode_balances')
        rows:
          - {episode_id: 1, months_in_default: 0, claim: 100, written_off: 0}
          - {episode_id: 1, months_in_default: 1, claim: 50, written_off: 30}
          - {episode_id: 1, months_in_default: 2, claim: 50, written_off: 30}
      - input: ref('int_episode_flows')
        rows:
          - {episode_id: 1, months_in_default: 1, discounted_amount: 50}
          - {episode_id: 1, months_in_default: 2, discounted_amount: 25}
    expect:
      rows:
        - {months_in_default: 0, balance: 100, residual_lgd: 0.25}
        - {months_in_default: 1, balance: 20, residual_lgd: 0.5}
