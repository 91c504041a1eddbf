-- Paragraph 157 lets a write-off count as closed, but recent ones would then seem worse than old ones.
with closures as (
    select
        pools.pool_id,
        episodes.episode_id,
        episodes.duration_months,
        episodes.discount_rate,
        episodes.ead,
        {{ months_apart("episodes.end_month", "pools.cutoff_month") }} as months_seen,
        pools.max_workout_months - episodes.duration_months as months_allowed
    from {{ ref("int_pools") }} as pools
    inner join {{ ref("int_episode_losses") }} as episodes using (portfolio, segment)
    where
        episodes.outcome = 'liquidated' and episodes.exclusion_reason is null and episodes.ead > 0
        and episodes.end_month <= pools.cutoff_month
),

flows as (
    select
        closures.pool_id,
        episode_id,
        flows.months_in_default - closures.duration_months as months_since,
        flows.amount / closures.ead as share
    from closures
    inner join {{ ref("int_episode_flows") }} as flows using (episode_id)
    where flows.months_in_default - closures.duration_months <= closures.months_seen
),

shortfalls as (
    select
        closures.*,
        greatest(1 - coalesce(sum(flows.share) filter (where flows.months_since <= 0), 0), 0) as shortfall
    from closures
    left join flows using (pool_id, episode_id)
    group by all
),

at_risk as (
    select pool_id, months_seen, sum(shortfall) as shortfall
    from shortfalls
    group by pool_id, months_seen
),

collected as (
    select pool_id, flows.months_since, sum(flows.share) as share
    from flows
    inner join shortfalls using (pool_id, episode_id)
    where flows.months_since > 0 and shortfalls.shortfall > 0
    group by pool_id, flows.months_since
),

rates as (
    select collected.pool_id, collected.months_since, collected.share / sum(at_risk.shortfall) as rate
    from collected
    inner join at_risk on collected.pool_id = at_risk.pool_id and collected.months_since <= at_risk.months_seen
    group by collected.pool_id, collected.months_since, collected.share
)

select
    shortfalls.pool_id,
    shortfalls.episode_id,
    sum(
        shortfalls.ead * shortfalls.shortfall * rates.rate
        * {{ discount_factor("shortfalls.discount_rate", "(shortfalls.duration_months + rates.months_since)") }}
    ) as discounted_amount
from shortfalls
inner join rates
    on
        shortfalls.pool_id = rates.pool_id
        and rates.months_since between shortfalls.months_seen + 1 and shortfalls.months_allowed
group by shortfalls.pool_id, shortfalls.episode_id
