-- Today's open workouts are completed as in the long-run LGD. A back-test's take today's curve at their age then, and
-- only age 0.
with completed as (
    select members.pool_id, members.episode_id, members.completed_recoveries, members.drawn, members.is_resolved
    from {{ ref("int_completed_episodes") }} as members
    inner join {{ ref("int_pools") }} as pools using (pool_id)
    where pools.is_segment and pools.vintage = 'current'
),

episodes as (
    select
        origins.*,
        episodes.* exclude (portfolio),  -- noqa: RF02
        completed.* exclude (episode_id),  -- noqa: RF02
        origins.origin_number - episodes.default_number as age_then,
        completed.is_resolved and (origins.is_today or episodes.end_number <= origins.origin_number) as was_resolved
    from {{ ref("int_episodes") }} as episodes
    inner join completed on episodes.episode_id = completed.episode_id
    inner join {{ ref("int_projection_origins") }} as origins on episodes.portfolio = origins.portfolio
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where episodes.default_number <= origins.origin_number and portfolios.calibration is null
    qualify
        {{ draw_of("episodes.loan_id") }} * count(*) over (partition by origins.portfolio, origins.origin_number)
        < portfolios.max_model_episodes
),

known as (
    select
        episodes.*,
        case
            when episodes.is_today or episodes.was_resolved then episodes.completed_recoveries
            else months.discounted_so_far + months.discounted_claim * (1 - curves.elbe)
        end as recoveries
    from episodes
    asof left join {{ ref("int_segment_curves") }} as curves
        on episodes.pool_id = curves.pool_id and episodes.age_then >= curves.months_in_default
    left join {{ ref("int_episode_months") }} as months
        on
            episodes.episode_id = months.episode_id
            and least(episodes.age_then, episodes.duration_months) = months.months_in_default
)

select
    known.portfolio,
    known.origin_number,
    known.segment,
    known.episode_id,
    known.default_number + months.months_in_default as month_number,
    {{ month_number("known.origination_date") }} as origination_number,
    months.months_in_default,
    case when months.months_in_default = 0 then known.ead else months.balance + months.written_off end as balance,
    case
        when months.months_in_default = 0
            then {{ at_least(loss_rate("known.ead", "known.recoveries", "known.drawn"), 0) }}
        else {{ residual_loss("known.recoveries", "known.drawn") }}
    end as lgd,
    known.was_resolved,
    case
        when known.was_resolved and known.outcome in ('liquidated', 'sold')
            then known.duration_months - months.months_in_default
    end as months_to_sale,
    states.current_ltv,
    states.is_paying,
    states.drivers
from known
inner join {{ ref("int_episode_months") }} as months on known.episode_id = months.episode_id
inner join {{ ref("int_projection_states") }} as states
    on months.episode_id = states.episode_id and months.months_in_default = states.months_in_default
where
    lgd is not null
    and (
        months.months_in_default = 0
        or (known.is_today and {{ is_sizeable("months.balance + months.written_off", "known.ead") }})
    )
