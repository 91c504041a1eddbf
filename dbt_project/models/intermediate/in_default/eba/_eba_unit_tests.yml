# Paragraphs are those of EBA/GL/2017/16 unless another text is named. Numbers are exact in binary.
unit_tests:
  - name: elbe_is_the_mean_loss_of_those_still_in_default_weighted_for_censoring
    description: >
      Paragraph 182. Of the first four defaults, one cures at once and one is censored, so the two that last each weigh
      3/8. At month 1 only they remain. At the limit, nothing more is recovered. Paragraph 162: episode 5 owes too little
      to count. Episodes 6 to 8 have only just begun.
    model: int_segment_curves
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, portfolio_pool_id: 9, is_segment: true, max_workout_months: 2, min_sample_size: 2}]
      - {input: ref('int_segment_tails'), rows: [{pool_id: 1}]}
      - input: ref('int_pool_episodes')
        format: csv
        rows: |
          pool_id,segment_pool_id,episode_id,age,is_resolved,ead,discounted_recoveries,drawn,max_workout_months
          1,1,1,1,true,100,100,0,2
          1,1,2,1,false,100,0,0,2
          1,1,3,2,true,100,50,0,2
          1,1,4,2,true,100,0,0,2
          1,1,5,0,true,100,-50,0,2
          1,1,6,0,false,100,0,0,2
          1,1,7,0,false,100,0,0,2
          1,1,8,0,false,100,0,0,2
      - input: ref('int_episode_months')
        format: sql
        rows: |
          select episode_id, months_in_default, if(episode_id = 5, 4, 100) as balance, balance as discounted_claim,
              0 as written_off, 0 as discounted_so_far, 0 as drawn_so_far
          from (values (1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (4, 0), (4, 1), (5, 0)) as t (episode_id, months_in_default)
    expect:
      rows:
        - {months_in_default: 0, elbe: 0.5625}
        - {months_in_default: 1, elbe: 0.75}
        - {months_in_default: 2, elbe: 1}

  - name: a_workout_longer_than_any_seen_recovers_less_each_month
    description: Paragraph 159(c). Liquidations have recovered half, and none has taken over two months.
    model: int_segment_curves
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, portfolio_pool_id: 9, is_segment: true, max_workout_months: 4, min_sample_size: 2}]
      - {input: ref('int_segment_tails'), rows: [{pool_id: 1, liquidation_lgd: 0.5, longest_workout: 2}]}
      - {input: ref('int_pool_episodes'), rows: []}
      - {input: ref('int_episode_months'), rows: []}
    expect:
      format: csv
      rows: |
        months_in_default,elbe
        0,0.5
        1,0.5
        2,0.5
        3,0.75
        4,1

  - name: open_workouts_are_completed_and_gains_are_floored
    description: >
      Paragraphs 158 and 160. The open one has recovered 25, and by its grade's curve a quarter of the 50 owed is to come.
    model: int_completed_episodes
    given:
      - input: ref('int_segment_completions')
        rows: [{pool_id: 1, episode_id: 1, age: 6, elbe: 0.5}, {pool_id: 1, episode_id: 2, age: 6, elbe: 0.5}]
      - {input: ref('int_episode_grades'), rows: [{episode_id: 1, months_in_default: 6, grade: g}]}
      - input: ref('int_group_offsets')
        rows: [{pool_id: 1, grouped_by: grade, label: g, months_in_default: 6, elbe_offset: 0.25}]
      - input: ref('int_pool_episodes')
        format: csv
        rows: |
          segment_pool_id,episode_id,ead,drawn,is_resolved,discounted_recoveries,discounted_claim
          1,1,100,0,false,25,50
          1,2,100,0,true,125,0
    expect:
      rows: [{episode_id: 1, lgd: 0.625}, {episode_id: 2, lgd: 0}]

  - name: a_workout_at_the_limit_is_resolved
    description: Paragraph 157(b). Nothing more is expected past the longest workout allowed.
    model: int_pool_episodes
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, portfolio_pool_id: 1, portfolio: p, segment: s, entity: (all), cutoff_month: 2021-01-01, max_workout_months: 12}]
      - {input: ref('int_episode_months'), rows: []}
      - {input: ref('int_episode_flows'), rows: []}
      - {input: ref('int_later_recoveries'), rows: []}
      - input: ref('int_episode_losses')
        rows:
          - {episode_id: 1, portfolio: p, segment: s, outcome: open, default_month: 2020-01-01, duration_months: 12}
          - {episode_id: 2, portfolio: p, segment: s, outcome: open, default_month: 2020-02-01, duration_months: 11}
    expect:
      rows: [{episode_id: 1, is_resolved: true}, {episode_id: 2, is_resolved: false}]

  - name: an_inferred_downturn_is_the_worst_window_that_is_clear
    description: >
      EBA/GL/2019/03, paragraphs 14, 15 and 27. In segment 1 the lone total loss of 2010 is no window, and 2015 is clear.
      Segment 2's own worst is not, but the portfolio's downturn shows in it. Segment 3 shows none.
    model: int_window_samples
    given:
      - input: ref('int_pools')
        format: sql
        rows: select n as pool_id, 0 as portfolio_pool_id, n > 0 as is_segment, '' as current_conditions from range(4) as t (n)
      - input: ref('int_loss_windows')
        format: csv
        rows: |
          pool_id,kind,first_month,is_usable,mean_excess,z
          0,inferred,2015-01-01,true,0.1,5
          1,inferred,2010-01-01,false,0.9,4
          1,inferred,2015-01-01,true,0.1,4
          2,inferred,2015-01-01,true,0.1,2
          2,inferred,2018-01-01,true,0.2,2.5
          3,inferred,2015-01-01,true,0,0
          3,inferred,2018-01-01,true,0.2,2.5
    expect:
      rows:
        - {pool_id: 0, first_month: 2015-01-01, is_observed: false}
        - {pool_id: 1, first_month: 2015-01-01, is_observed: true}
        - {pool_id: 2, first_month: 2015-01-01, is_observed: true}
        - {pool_id: 3, first_month: 2018-01-01, is_observed: false}

  - name: current_conditions_follow_the_slope_of_loss_on_the_series
    description: >
      Paragraphs 184 and 185. Loss rises by 0.25 a unit, and the series stands 1 above its mean. Portfolio q grades by
      current LTV, and so has no shift.
    model: int_current_conditions
    given:
      - input: ref('int_pools')
        rows:
          - {pool_id: 1, is_segment: true, current_conditions: u, cutoff_month: 2021-01-01, min_sample_size: 2}
          - {pool_id: 2, portfolio: q, segment: s, current_conditions_number: 0.5}
      - {input: ref('int_grade_values'), rows: [{portfolio: q, segment: s, driver: current_ltv, number: 1}]}
      - {input: ref('int_segment_curves'), rows: [{pool_id: 1}, {pool_id: 2}]}
      - {input: ref('int_window_curves'), rows: []}
      - {input: ref('int_window_samples'), rows: []}
      - input: ref('int_completed_episodes')
        rows: [{pool_id: 1, default_month: 2020-01-01, lgd: 0.25}, {pool_id: 1, default_month: 2021-01-01, lgd: 0.75}]
      - input: ref('int_macro_months')
        rows: [{series: u, month: 2020-01-01, value: 1}, {series: u, month: 2021-01-01, value: 3}]
    expect:
      rows: [{pool_id: 1, shift: 0.25}, {pool_id: 2, shift: 0}]

  - name: lgd_in_default_is_elbe_plus_three_parts
    description: >
      Paragraphs 193 and 42 to 47. The margin is A + B + twice the standard error, and ELBE has none (182).
      Paragraph 189: the downturn's level is 0.5, whichever way ELBE has been shifted.
    model: int_segment_estimates
    given:
      - input: ref('int_pools')
        rows: [{pool_id: 1, margin_a: 0.015625, margin_b: 0.046875, margin_c_std_errors: 2, unexpected_loss: 0.25}]
      - {input: ref('int_downturn_bases'), rows: [{pool_id: 1, sample_id: 1, basis: observed}]}
      - input: ref('int_segment_curves')
        format: csv
        rows: |
          pool_id,months_in_default,elbe,std_error,unresolved_share
          1,0,0.25,0.03125,0
          1,1,0.25,0.03125,0
      - input: ref('int_current_conditions')
        rows: [{pool_id: 1, months_in_default: 0, shift: 0.125}, {pool_id: 1, months_in_default: 1, shift: -0.125}]
      - input: ref('int_window_curves')
        rows: [{sample_id: 1, months_in_default: 0, elbe: 0.5}, {sample_id: 1, months_in_default: 1, elbe: 0.5}]
    expect:
      rows:
        - {elbe: 0.375, downturn_add_on: 0.125, margin_of_conservatism: 0.125, add_on: 0.5}
        - {elbe: 0.125, downturn_add_on: 0.375, margin_of_conservatism: 0.125, add_on: 0.75}

  - name: without_a_usable_downturn_the_add_on_is_fixed_and_capped
    description: EBA/GL/2019/03, paragraph 36.
    model: int_segment_estimates
    given:
      - {input: ref('int_pools'), rows: [{pool_id: 1, downturn_fallback_cap: 1.0625}]}
      - {input: ref('int_downturn_bases'), rows: [{pool_id: 1, basis: fallback, add_on: 0.125}]}
      - {input: ref('int_window_curves'), rows: []}
      - input: ref('int_segment_curves')
        rows:
          - {pool_id: 1, months_in_default: 0, elbe: 0.5}
          - {pool_id: 1, months_in_default: 1, elbe: 1}
          - {pool_id: 1, months_in_default: 2, elbe: 1.25}
          - {pool_id: 1, months_in_default: 3, elbe: null}
      - input: ref('int_current_conditions')
        format: sql
        rows: select 1 as pool_id, n as months_in_default, 0 as shift from range(4) as t (n)
    expect:
      rows:
        - {months_in_default: 0, downturn_add_on: 0.125}
        - {months_in_default: 1, downturn_add_on: 0.0625}
        - {months_in_default: 2, downturn_add_on: 0}
        - {months_in_default: 3, downturn_add_on: null}

  - name: averages_weigh_defaults_equally_and_the_reference_value_takes_two_years
    description: >
      Paragraph 150, and EBA/GL/2019/03, paragraph 37. By loss over exposure 2001 and 2002 are the worst years, and their
      mean LGDs are 0.5 and 0.75.
    model: int_pool_averages
    given:
      - {input: ref('int_downturn_windows'), rows: [{pool_id: 1}]}
      - input: ref('int_completed_episodes')
        format: csv
        rows: |
          pool_id,default_month,ead,drawn,lgd
          1,2001-01-01,5,0,1
          1,2001-01-01,1,0,0
          1,2002-01-01,1,0,0.75
          1,2003-01-01,1,0,0.25
    expect:
      rows: [{long_run_lgd: 0.5, long_run_lgd_exposure_weighted: 0.75, reference_value: 0.625}]

  - name: final_lgd_is_the_downturns_with_the_margins
    description: >
      Paragraphs 46 and 161. The window is milder than the long run, which then stands (EBA/GL/2019/03, paragraph 29).
      What write-offs are expected to bring is added back (157).
    model: int_final_lgd
    given:
      - {input: ref('int_pools'), rows: [{pool_id: 1, margin_a: 0.0625, margin_b: 0, margin_c_std_errors: 1}]}
      - {input: ref('int_downturn_bases'), rows: [{pool_id: 1, basis: observed, std_error: 0.125}]}
      - {input: ref('int_downturn_windows'), rows: [{pool_id: 1, lgd: 0.25}]}
      - {input: ref('int_segment_estimates'), rows: [{pool_id: 1, months_in_default: 0, margin_unresolved: 0}]}
      - input: ref('int_pool_averages')
        rows: [{pool_id: 1, long_run_lgd: 0.5, std_error: 0.09375, expected_after_closure: 0.03125}]
    expect:
      rows: [{downturn_lgd: 0.5, final_lgd: 0.75}]
