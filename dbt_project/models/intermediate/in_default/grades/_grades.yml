models:
  - name: int_episode_grades
    description: "The LGD grade of a loan during its default. One row per episode and month in default."
    config: {meta: {key: [episode_id, months_in_default]}}

  - name: int_grade_curves
    description: "Each grade's ELBE curve: its segment's, moved by the grade's offset, with the segment's add-on. One row per pool, grade and month in default."
    config: {meta: {key: [pool_id, grade, months_in_default]}}

  - name: int_grade_values
    description: "The values of the drivers of `grade_by` during a default. One row per episode, month in default and driver."
    config: {meta: {key: [episode_id, months_in_default, driver]}}

  - name: int_group_offsets
    description: "How far the ELBE of each grade and each entity lies from its segment's. One row per pool, group and month in default."
    config: {meta: {key: [pool_id, grouped_by, label, months_in_default]}}

  - name: int_segment_completions
    description: "The ELBE that completes an open workout before its grade is heeded: its downturn's, or else its segment's. One row per segment's pool and episode."
    config: {meta: {key: [pool_id, episode_id]}}
