# Paragraphs are those of EBA/GL/2017/16 unless another text is named. Numbers are exact in binary.
unit_tests:
  - name: elbe_is_the_mean_loss_of_those_still_in_default_weighted_for_censoring
    description: >
      Paragraph 182. Of four defaults, one cures at once and one is censored, so the two that last each weigh 3/8.
      At month 1 only they remain. The segment is thin and borrows. At the limit, nothing more is recovered.
    model: int_elbe_long_run
    given:
      - input: ref('int_pools')
        rows:
          - {pool_id: 1, portfolio_pool_id: 1, max_workout_months: 2, min_sample_size: 2}
          - {pool_id: 2, portfolio_pool_id: 1, max_workout_months: 2, min_sample_size: 2}
      - input: ref('int_pool_liquidations')
        rows: [{pool_id: 1}, {pool_id: 2}]
      - input: ref('int_pool_episodes')
        format: csv
        rows: |
          pool_id,episode_id,age,is_resolved,discounted_recoveries,max_workout_months,drawn
          1,1,1,true,100,2,0
          1,2,1,false,0,2,0
          1,3,2,true,50,2,0
          1,4,2,true,0,2,0
          2,1,1,true,100,2,0
      - input: ref('int_episode_months')
        format: csv
        rows: |
          episode_id,months_in_default,discounted_claim,discounted_so_far,drawn_so_far
          1,0,100,0,0
          2,0,100,0,0
          2,1,100,0,0
          3,0,100,0,0
          3,1,100,0,0
          4,0,100,0,0
          4,1,100,0,0
    expect:
      format: csv
      rows: |
        pool_id,months_in_default,elbe,source_pool_id
        1,0,0.5625,1
        1,1,0.75,1
        1,2,1,1
        2,0,0.5625,1
        2,1,0.75,1
        2,2,1,1

  - name: open_workouts_are_completed_and_gains_are_floored
    description: Paragraphs 158 and 160. The open one has recovered 25, and a quarter of the 50 owed is to come.
    model: int_completed_episodes
    given:
      - input: ref('int_elbe_long_run')
        rows: [{pool_id: 1, months_in_default: 6, elbe: 0.75}]
      - input: ref('int_pool_episodes')
        rows:
          - {pool_id: 1, episode_id: 1, age: 6, ead: 100, drawn: 0, is_resolved: false, discounted_recoveries: 25, discounted_claim: 50}
          - {pool_id: 1, episode_id: 2, age: 6, ead: 100, drawn: 0, is_resolved: true, discounted_recoveries: 125}
    expect:
      rows: [{episode_id: 1, lgd: 0.625}, {episode_id: 2, lgd: 0}]

  - name: a_workout_at_the_limit_is_resolved
    description: Paragraph 158. Nothing more is expected past the longest workout allowed.
    model: int_pool_episodes
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, portfolio: p, segment: (all), entity: (all), cutoff_month: 2021-01-01, max_workout_months: 12}]
      - {input: ref('int_episode_months'), rows: []}
      - input: ref('int_episode_losses')
        rows:
          - {episode_id: 1, portfolio: p, outcome: open, default_month: 2020-01-01, duration_months: 12}
          - {episode_id: 2, portfolio: p, outcome: open, default_month: 2020-02-01, duration_months: 11}
    expect:
      rows: [{episode_id: 1, is_resolved: true}, {episode_id: 2, is_resolved: false}]

  - name: the_downturn_is_the_worst_window_with_enough_defaults
    description: EBA/GL/2019/03, paragraph 36. The lone total loss of 2010 is no window; 2015 is worse than 2020.
    model: int_downturn_windows
    given:
      - input: ref('int_pools')
        rows:
          - {pool_id: 1, portfolio_pool_id: 1, is_portfolio: true, downturn_months: 1, downturn_min_defaults: 2, downturn_min_years: 5}
          - {pool_id: 2, portfolio_pool_id: 1, is_portfolio: false, downturn_min_defaults: 2, downturn_min_years: 5}
      - input: ref('int_completed_episodes')
        format: csv
        rows: |
          pool_id,default_month,is_closed,ead,lgd
          1,2010-01-01,true,1,1
          1,2015-01-01,true,9,0.5
          1,2015-01-01,true,1,0
          1,2020-01-01,true,1,0.75
          1,2020-01-01,true,9,0.25
      - input: ref('int_pool_episodes')
        format: csv
        rows: |
          pool_id,default_month,is_closed
          1,2010-01-01,true
          1,2015-01-01,true
          1,2015-01-01,true
          2,2015-01-01,true
          2,2015-01-01,true
    expect:
      rows:
        - {pool_id: 1, first_month: 2015-01-01, is_inferred: true, is_usable: true}
        - {pool_id: 2, first_month: 2015-01-01, is_inferred: true, is_usable: false}

  - name: current_conditions_follow_the_slope_of_loss_on_the_series
    description: Paragraphs 184 and 185. Loss rises by 0.25 a unit, and the series stands 1 above its mean.
    model: int_current_conditions
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, current_conditions: u, cutoff_month: 2021-01-01, min_sample_size: 2}]
      - input: ref('int_completed_episodes')
        rows: [{pool_id: 1, default_month: 2020-01-01, lgd: 0.25}, {pool_id: 1, default_month: 2021-01-01, lgd: 0.75}]
      - input: ref('int_macro_months')
        rows: [{series: u, month: 2020-01-01, value: 1}, {series: u, month: 2021-01-01, value: 3}]
    expect:
      rows: [{pool_id: 1, shift: 0.25}]

  - name: lgd_in_default_is_elbe_plus_three_parts
    description: Paragraphs 193 and 42 to 47. The margin is A + B + twice the standard error, and ELBE has none (182).
    model: int_eba_curves
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, margin_a: 0.015625, margin_b: 0.046875, margin_c_std_errors: 2, unexpected_loss: 0.25}]
      - input: ref('int_elbe_long_run')
        rows: [{pool_id: 1, source_pool_id: 1, months_in_default: 0, elbe: 0.25, std_error: 0.03125}]
      - {input: ref('int_current_conditions'), rows: [{pool_id: 1, shift: 0.125}]}
      - {input: ref('int_elbe_downturn'), rows: [{pool_id: 1, months_in_default: 0, add_on: 0.0625}]}
    expect:
      rows:
        - {elbe: 0.375, current_conditions_adjustment: 0.125, downturn_add_on: 0.0625, margin_of_conservatism: 0.125, unexpected_loss_add_on: 0.25, lgd_in_default: 0.8125}

  - name: without_a_usable_downturn_the_add_on_is_fixed_and_capped
    description: EBA/GL/2019/03, paragraph 36.
    model: int_eba_curves
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, downturn_fallback_add_on: 0.15, downturn_fallback_cap: 1.0625}]
      - input: ref('int_elbe_long_run')
        rows:
          - {pool_id: 1, source_pool_id: 1, months_in_default: 0, elbe: 0.5}
          - {pool_id: 1, source_pool_id: 1, months_in_default: 1, elbe: 1}
          - {pool_id: 1, source_pool_id: 1, months_in_default: 2, elbe: 1.25}
          - {pool_id: 1, source_pool_id: 1, months_in_default: 3, elbe: null}
      - {input: ref('int_current_conditions'), rows: [{pool_id: 1, shift: 0}]}
      - {input: ref('int_elbe_downturn'), rows: []}
    expect:
      rows:
        - {months_in_default: 0, downturn_add_on: 0.15}
        - {months_in_default: 1, downturn_add_on: 0.0625}
        - {months_in_default: 2, downturn_add_on: 0}
        - {months_in_default: 3, downturn_add_on: null}
