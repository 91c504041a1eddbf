-- A closed workout's rest stays at risk until the as-of month. Were it censored at closure, written-off money would
-- count as still recoverable.
with episodes as (
    select
        episodes.episode_id,
        -- Paragraph 140: drawings that are in the exposure are no negative recoveries.
        episodes.ead + case when episodes.drawings_in_ead <> 0 then episodes.drawings else 0 end as ead,
        least(
            portfolios.max_workout_months,
            case
                when episodes.outcome = 'open' then episodes.duration_months
                else {{ months_apart("episodes.default_month", "portfolios.as_of_month") }}
            end
        ) as months_observed
    from {{ ref("int_episode_losses") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where episodes.exclusion_reason is null
),

recoveries as (
    select
        flows.episode_id,
        flows.months_in_default,
        sum(flows.amount) as recovered
    from {{ ref("int_episode_flows") }} as flows
    inner join episodes on flows.episode_id = episodes.episode_id
    where flows.months_in_default <= episodes.months_observed and not flows.is_in_ead
    group by all
)

select
    episode_id,
    months_in_default,
    recovered,
    null as censored
from recoveries

union all

select
    episodes.episode_id,
    episodes.months_observed as months_in_default,
    0 as recovered,
    episodes.ead - coalesce(sum(recoveries.recovered), 0) as censored
from episodes
left join recoveries on episodes.episode_id = recoveries.episode_id
group by episodes.episode_id, episodes.months_observed, episodes.ead
