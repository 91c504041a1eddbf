unit_tests:
  - name: the_risk_weight_is_twelve_and_a_half_times_the_add_on
    description: CRR articles 153 and 154, CRR3's input floors, and EBA/GL/2017/16, paragraph 179. Method `mai` stands beside, unused.
    model: defaulted_exposures
    given:
      - {input: ref('int_model_provisions'), rows: []}
      - {input: ref('int_overrides'), rows: []}
      - input: ref('in_default_curves')
        rows: [{portfolio: p, segment: s, method: mai, months_in_default: 3, elbe: 0.75, lgd_in_default: 1}]
      - input: ref('int_open_episodes')
        format: csv
        rows: |
          portfolio,segment,loan_id,curve_month,balance,written_off,curve_elbe,add_on,input_floor
          p,s,plain,3,200,0,0.25,0.125,
          p,s,written,3,180,20,0.25,0.125,
          p,s,floored,3,200,0,0.25,0.125,0.5
    expect:
      rows:
        - {loan_id: plain, expected_loss: 50, risk_weight: 1.5625, rwa: 312.5, mai_elbe: 0.75}
        - {loan_id: written, expected_loss: 30, risk_weight: 1.5625, rwa: 312.5, mai_elbe: 0.75}
        - {loan_id: floored, expected_loss: 50, risk_weight: 3.125, rwa: 625, mai_elbe: 0.75}

  - name: elbe_is_tested_on_both_sides_and_lgd_in_default_on_one
    description: The ECB's validation reporting instructions of 2019, t-tests. Both estimates are far too high.
    model: backtests
    given:
      - {input: ref('int_portfolios'), rows: [{portfolio: p, backtest_significance: 0.05}]}
      - {input: ref('int_book_shapes'), rows: [{portfolio: p, segment: s}]}
      - input: ref('int_t_tests')
        rows:
          - {portfolio: p, segment: s, estimate: elbe, t_statistic: -3, both_tails: 0.03125}
          - {portfolio: p, segment: s, estimate: lgd_in_default, t_statistic: -3, both_tails: 0.03125}
    expect:
      rows:
        - {estimate: elbe, p_value: 0.03125, is_rejected: true}
        - {estimate: lgd_in_default, p_value: 0.984375, is_rejected: false}
