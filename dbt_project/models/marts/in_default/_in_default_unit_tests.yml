unit_tests:
  - name: averages_weigh_defaults_equally_and_the_reference_value_takes_two_years
    description: >
      EBA/GL/2017/16, paragraph 150, and EBA/GL/2019/03, paragraph 37. By loss over exposure 2001 and 2002 are the
      worst years, and their mean LGDs are 0.5 and 0.75. The window, 2003, is milder than the long run.
    model: long_run_lgd
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, portfolio: p, segment: (all), entity: (all), vintage: current}]
      - {input: ref('int_elbe_long_run'), rows: [{pool_id: 1, months_in_default: 0}]}
      - input: ref('int_downturn_windows')
        rows: [{pool_id: 1, first_month: 2003-01-01, last_month: 2003-12-01, is_usable: true}]
      - input: ref('int_completed_episodes')
        format: csv
        rows: |
          pool_id,default_month,is_closed,ead,lgd
          1,2001-01-01,true,5,1
          1,2001-01-01,true,1,0
          1,2002-01-01,false,1,0.75
          1,2003-01-01,false,1,0.25
    expect:
      rows:
        - {long_run_lgd: 0.5, long_run_lgd_exposure_weighted: 0.75, downturn_lgd: 0.5, reference_value: 0.625, open_share: 0.5}

  - name: the_risk_weight_is_twelve_and_a_half_times_the_add_on
    description: CRR articles 153 and 154, CRR3's input floors, and EBA/GL/2017/16, paragraph 179. Method `mai` stands beside, unused.
    model: defaulted_exposures
    given:
      - input: ref('int_open_episodes')
        rows:
          - {portfolio: p, segment: s, loan_id: plain, curve_month: 3, balance: 200, written_off: 0}
          - {portfolio: p, segment: s, loan_id: written, curve_month: 3, balance: 180, written_off: 20}
          - {portfolio: p, segment: s, loan_id: floored, curve_month: 3, balance: 200, written_off: 0, input_floor: 0.5}
      - input: ref('in_default_curves')
        rows:
          - {portfolio: p, segment: s, method: eba, months_in_default: 3, elbe: 0.25, lgd_in_default: 0.375}
          - {portfolio: p, segment: s, method: mai, months_in_default: 3, elbe: 0.75, lgd_in_default: 1}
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
