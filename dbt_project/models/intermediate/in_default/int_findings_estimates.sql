with pools as (
    select * from {{ ref("int_pools") }}
    where vintage = 'current'
),

averages as (
    select * from {{ ref("long_run_lgd") }}
),

flagged as (
    select
        portfolio,
        unnest([
            case when averages.reliability = 'unknown' then 'loss_unknown' end,
            case when averages.reliability = 'thin' and segment = '(all)' then 'thin_portfolio' end,
            case when averages.reliability = 'thin' and pools.is_segment then 'thin_segment' end,
            case when averages.reference_value > averages.downturn_lgd + 0.05 then 'reference_value_higher' end,
            case
                when pools.is_segment and averages.downturn_basis <> 'observed'
                    then 'downturn_' || averages.downturn_basis
            end,
            case
                when pools.is_segment and averages.downturn_basis <> 'observed' and pools.margin_a = 0
                    then 'downturn_needs_margin'
            end,
            case
                when windows.is_usable and (windows.lgd is null or not {{ is_above_chance("samples.z") }})
                    then 'no_downturn_evident'
            end,
            case
                when
                    pools.is_segment and samples.kind = 'set' and samples.is_usable
                    and not {{ is_above_chance("samples.z") }}
                    then 'downturn_window_calm'
            end,
            case when pools.is_segment and averages.expected_after_closure > 0 then 'write_offs_completed' end,
            case when pools.is_segment and pools.input_floors and pools.input_floor is null then 'no_exposure_class' end
        ]) as check_name,
        segment as example,
        totals.balance as exposure
    from averages
    inner join pools using (portfolio, segment)
    inner join {{ ref("int_downturn_windows") }} as windows on pools.pool_id = windows.pool_id
    left join {{ ref("int_window_samples") }} as samples on windows.sample_id = samples.sample_id
    left join {{ ref("defaulted_totals") }} as totals using (portfolio, segment)
    where pools.entity = '(all)'
),

-- These concern a segment or a portfolio, with no amount at stake.
others as (
    select
        portfolio,
        'downturn_inferred' as check_name,
        segment || ': ' || strftime(downturn_from, '%Y-%m') || ' to ' || strftime(downturn_to, '%Y-%m') as example
    from averages
    where segment <> '(all)' and is_downturn_inferred and downturn_basis = 'observed'

    union all

    select distinct windows.portfolio, 'downturn_segment_unknown', windows.segment
    from {{ source("landing", "downturn_windows") }} as windows
    anti join pools using (portfolio, segment)
    where windows.segment is not null

    union all

    select
        pools.portfolio,
        case
            when conditions.is_in_grades then 'conditions_in_grades'
            when conditions.shift is null then 'current_conditions_unknown'
        end,
        pools.segment
    from pools
    inner join {{ ref("int_current_conditions") }} as conditions on pools.pool_id = conditions.pool_id
    where
        conditions.months_in_default = 0
        and coalesce(pools.current_conditions, cast(pools.current_conditions_number as varchar)) is not null

    union all

    select
        pools.portfolio,
        'recent_defaults_depart',
        format('{}: {:+.1f} points', pools.segment, 100 * windows.mean_excess)
    from pools
    inner join {{ ref("int_loss_windows") }} as windows using (pool_id)
    inner join {{ ref("int_current_conditions") }} as conditions using (pool_id)
    where
        windows.kind = 'recent' and abs(windows.z) > 3 and windows.closed_defaults >= pools.min_sample_size
        and conditions.months_in_default = 0 and not conditions.is_in_grades
        and pools.current_conditions is null and pools.current_conditions_number is null

    union all

    select portfolio, 'elbe_above_100', segment || ' at month ' || arg_max(months_in_default, elbe)
    from {{ ref("in_default_curves") }}
    where method = 'eba' and segment <> '(all)' and elbe > 1 + 1e-9
    group by portfolio, segment

    union all

    select portfolio, 'grade_driver_unknown', driver from {{ ref("int_grade_values") }}
    group by portfolio, driver
    having count(case when cuts is null then value else cast(number as varchar) end) = 0

    union all

    select episodes.portfolio, 'ltv_in_percent', format('median {:.0f}', median(states.current_ltv))
    from {{ ref("int_episode_states") }} as states
    inner join {{ ref("int_episodes") }} as episodes on states.episode_id = episodes.episode_id
    where states.months_in_default = 0
    group by episodes.portfolio
    having median(states.current_ltv) > 5
)

select * from flagged
where check_name is not null

union all

select *, null from others
where check_name is not null

union all

select
    portfolio,
    case when averages.unresolved_share > 0.05 then 'workouts_outlast_history' else 'few_workouts_outlast_history' end,
    format('{}: {:.1f}%', segment, 100 * averages.unresolved_share),
    totals.balance
from averages
left join {{ ref("defaulted_totals") }} as totals using (portfolio, segment)
where averages.unresolved_share > 0 and segment <> '(all)'

union all

select
    portfolio,
    case when loans.reliability = 'by_rule' then 'past_max_workout' else 'provision_model_unused' end,
    loans.loan_id,
    loans.balance
from {{ ref("defaulted_exposures") }} as loans
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
where
    (loans.reliability = 'by_rule' or portfolios.provision_model not in ('curve', loans.elbe_source))
    and loans.elbe_source <> 'override'
