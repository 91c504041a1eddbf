-- The loans in default at the as-of month, with their curve's figures. One whose rows stopped early is still owed,
-- and still ages. The curves are read from the marts, where a calibration puts its own.
-- depends_on: {{ ref("int_calibration_errors") }}
with loans as (
    select
        episodes.episode_id,
        episodes.portfolio,
        episodes.loan_id,
        episodes.episode_number,
        episodes.entity,
        episodes.segment,
        episodes.default_month,
        episodes.is_stale,
        pools.pool_id,
        pools.as_of_month,
        pools.max_workout_months,
        pools.input_floor,
        {{ months_apart("episodes.default_month", "pools.as_of_month") }} + coalesce(episodes.months_before_data, 0)
            as months_in_default,
        {{ at_least("months.balance", 0) }} as balance,
        months.written_off,
        grades.grade
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_pools") }} as pools
        on episodes.portfolio = pools.portfolio and episodes.segment = pools.segment and pools.vintage = 'current'
    inner join {{ ref("int_episode_months") }} as months
        on episodes.episode_id = months.episode_id and episodes.duration_months = months.months_in_default
    left join {{ ref("int_episode_grades") }} as grades
        on months.episode_id = grades.episode_id and months.months_in_default = grades.months_in_default
    where episodes.outcome = 'open'
)

select
    loans.*,
    curves.months_in_default as curve_month,
    curves.elbe as segment_elbe,
    coalesce(graded.elbe, curves.elbe) as curve_elbe,
    curves.add_on,
    curves.downturn_add_on,
    coalesce(graded.reliability, curves.reliability) as reliability
from loans
inner join {{ ref("in_default_curves") }} as curves
    on
        loans.portfolio = curves.portfolio and loans.segment = curves.segment and curves.method = 'eba'
        and least(loans.months_in_default, loans.max_workout_months) = curves.months_in_default
left join {{ ref("in_default_curves_by_grade") }} as graded
    on
        curves.portfolio = graded.portfolio and curves.segment = graded.segment
        and curves.months_in_default = graded.months_in_default and loans.grade = graded.grade
