# Paragraphs are those of EBA/GL/2017/16 unless another text is named.
unit_tests:
  - name: days_count_only_on_material_arrears
    description: CRR article 178(2)(d). The arrears must be over both 100 and 1% of the balance.
    model: int_flagged_months
    given:
      - input: source('landing', 'settings')
        rows: [{portfolio: p, default_days_past_due: 90, materiality_absolute: 100, materiality_relative: 0.01}]
      - input: ref('int_history_months')
        format: csv
        rows: |
          portfolio,loan_id,days_past_due,balance,past_due_amount
          p,small,90,1000,100
          p,slight,90,50000,500
          p,material,90,10000,101
          p,early,89,10000,101
    expect:
      rows:
        - {loan_id: small, is_default_month: false}
        - {loan_id: slight, is_default_month: false}
        - {loan_id: material, is_default_month: true}
        - {loan_id: early, is_default_month: false}

  - name: the_flag_can_decide_alone_and_a_sale_starts_no_default
    description: CRR article 178(1), and paragraph 163. A liquidation is a default whatever the flag says.
    model: int_flagged_months
    given:
      - {input: "source('landing', 'settings')", rows: [{portfolio: p, default_by: flag, default_days_past_due: 90}]}
      - input: ref('int_history_months')
        rows:
          - {portfolio: p, loan_id: late, days_past_due: 120, is_default: false}
          - {portfolio: p, loan_id: flagged, days_past_due: 0, is_default: true}
          - {portfolio: p, loan_id: liquidated, is_default: false, closure: liquidated}
          - {portfolio: p, loan_id: sold, is_default: false, closure: sold}
    expect:
      rows:
        - {loan_id: late, is_default_month: false}
        - {loan_id: flagged, is_default_month: true}
        - {loan_id: liquidated, is_default_month: true}
        - {loan_id: sold, is_default_month: false}

  - name: loans_share_their_successor_by_balance
    description: Paragraph 136. The ledger books a's hand-over, with 25 in cash. For b it books only the cash.
    model: int_hand_overs
    given:
      - input: ref('int_loan_links')
        format: csv
        rows: |
          portfolio,loan_id,next_loan_id,has_panel,is_split,old_balance,opening_balance,last_owing_month,hand_over_month
          p,a,c,true,false,100,300,2020-01-01,2020-02-01
          p,b,c,true,false,300,300,2020-01-01,2020-02-01
      - input: ref('cash_flows')
        rows:
          - {portfolio: p, loan_id: a, date: 2020-02-01, kind: recovery, amount: 100}
          - {portfolio: p, loan_id: b, date: 2020-02-01, kind: recovery, amount: 75}
    expect:
      rows:
        - {loan_id: a, share: 0.25, booked_share_of_recoveries: 0.75}
        - {loan_id: b, share: 0.75, booked_share_of_recoveries: 0}

  - name: a_hand_over_is_no_payment
    description: Paragraph 136. The new loan's flows go to the first id, by its share.
    model: int_ledger
    given:
      - {input: "source('landing', 'settings')", rows: [{portfolio: p}]}
      - input: ref('int_history_members')
        rows:
          - {portfolio: p, loan_id: a, history_id: a, share: 1, settled_from: 2020-02-01, booked_share_of_recoveries: 1}
          - {portfolio: p, loan_id: c, history_id: a, share: 0.25}
      - input: ref('cash_flows')
        rows:
          - {portfolio: p, loan_id: a, date: 2020-02-01, kind: recovery, amount: 100}
          - {portfolio: p, loan_id: c, date: 2020-05-01, kind: recovery, amount: 200}
    expect:
      rows: [{loan_id: a, kind: hand_over, amount: 0}, {loan_id: a, kind: recovery, amount: 50}]
