{%- set keys = "portfolio, origin_number, segment, horizon_months" %}
with projected as (
    {{ python_output(ref("backtest_projection"), "backtests") }}
),

-- A default's loss is as it is known today, with open workouts completed.
losses as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.default_number,
        episodes.ead,
        completed.lgd,
        completed.is_resolved
    from {{ ref("int_completed_episodes") }} as completed
    inner join {{ ref("int_pools") }} as pools on completed.pool_id = pools.pool_id
    inner join {{ ref("int_episodes") }} as episodes on completed.episode_id = episodes.episode_id
    where pools.is_segment and pools.vintage = 'current'
),

defaults as (
    select
        loans.*,
        losses.lgd,
        losses.is_resolved,
        case when losses.default_number > loans.origin_number then losses.ead else loans.last_performing_balance end
            as ead
    from {{ ref("int_backtest_loans") }} as loans
    asof left join losses
        on
            loans.portfolio = losses.portfolio and loans.loan_id = losses.loan_id
            and loans.last_performing_number + 12 >= losses.default_number
    where loans.last_performing_number is not null
),

actual as (
    select
        {{ keys }},
        count(*) as defaults,
        sum(defaults.ead) * weighted_avg(defaults.lgd, defaults.ead) as loss,
        count(*) filter (where not defaults.is_resolved) as still_open
    from defaults
    cross join (values (12), (24)) as horizons (horizon_months)
    where defaults.last_performing_number < defaults.origin_number + horizons.horizon_months
    group by {{ keys }}
),

sizes as (
    select portfolio, origin_number, segment, count(*) as loans from {{ ref("int_backtest_loans") }}
    group by all
),

segments as (
    select
        projected.* replace (unnest([segment, '(all)']) as segment),
        sizes.loans,
        coalesce(actual.defaults, 0) as actual_defaults,
        case when actual.defaults is null then 0 else actual.loss end as actual_loss,
        actual.still_open
    from projected
    inner join sizes using (portfolio, origin_number, segment)
    left join actual using ({{ keys }})
),

estimated as (
    select
        portfolio,
        segment,
        {{ month_from_number("origin_number") }} as origin,
        horizon_months,
        cast(sum(loans) as bigint) as loans,
        sum(defaults) as projected_defaults,
        cast(sum(actual_defaults) as bigint) as actual_defaults,
        sum(defaults) / nullif(sum(actual_defaults), 0) as default_ratio,
        {{ complete_sum("loss") }} as projected_loss,
        {{ complete_sum("actual_loss") }} as actual_loss,
        {{ complete_sum("loss") }} / nullif({{ complete_sum("actual_loss") }}, 0) as loss_ratio,
        sum(still_open) / nullif(sum(actual_defaults), 0) as open_share
    from segments
    group by {{ keys }}
    order by {{ keys }}
)

{{ approved_or("estimated") }}
