-- Each portfolio's downturn: the window that is set, or else the run of default months with the worst
-- exposure-weighted loss. Windows with enough closed defaults go first, so one bad loan is no downturn.
with portfolios as (
    select * from {{ ref("int_pools") }}
    where is_portfolio
),

months as (
    select
        episodes.pool_id,
        {{ month_number("episodes.default_month") }} as default_number,
        count(*) filter (where episodes.is_closed) as closed_defaults,
        sum(episodes.ead * episodes.lgd) as loss,
        sum(episodes.ead) filter (where episodes.lgd is not null) as ead
    from {{ ref("int_completed_episodes") }} as episodes
    inner join portfolios on episodes.pool_id = portfolios.pool_id
    group by all
),

spans as (
    select
        pool_id,
        min(default_number) as first_number,
        max(default_number) as last_number
    from months
    group by pool_id
),

candidates as (
    select
        portfolios.pool_id,
        portfolios.downturn_months,
        portfolios.downturn_min_defaults,
        {{ each_number(
            "spans.first_number", "greatest(spans.first_number, spans.last_number - portfolios.downturn_months + 1)"
        ) }} as start_number
    from portfolios
    inner join spans on portfolios.pool_id = spans.pool_id
),

worst as (
    select
        candidates.pool_id,
        candidates.start_number,
        candidates.start_number + candidates.downturn_months - 1 as end_number
    from candidates
    inner join months
        on
            candidates.pool_id = months.pool_id
            and months.default_number - candidates.start_number between 0 and candidates.downturn_months - 1
    group by candidates.pool_id, candidates.start_number, candidates.downturn_months, candidates.downturn_min_defaults
    qualify row_number() over (
        partition by candidates.pool_id
        order by
            sum(months.closed_defaults) >= candidates.downturn_min_defaults desc,
            round(sum(months.loss) / sum(months.ead), 10) desc nulls last,
            candidates.start_number asc
    ) = 1
),

windows as (
    select
        portfolios.pool_id as portfolio_pool_id,
        coalesce(portfolios.downturn_window_from, {{ month_from_number("worst.start_number") }}) as first_month,
        coalesce(portfolios.downturn_window_to, {{ month_from_number("worst.end_number") }}) as last_month,
        portfolios.downturn_window_from is null as is_inferred
    from portfolios
    left join worst on portfolios.pool_id = worst.pool_id
)

select
    pools.pool_id,
    windows.first_month,
    windows.last_month,
    windows.is_inferred,
    count(*) filter (
        where episodes.is_closed and episodes.default_month between windows.first_month and windows.last_month
    ) as closed_defaults,
    coalesce(
        closed_defaults >= pools.downturn_min_defaults
        and {{ months_apart("min(episodes.default_month)", "max(episodes.default_month)") }} + 1
        >= 12 * pools.downturn_min_years,
        false
    ) as is_usable
from {{ ref("int_pools") }} as pools
inner join windows on pools.portfolio_pool_id = windows.portfolio_pool_id
left join {{ ref("int_pool_episodes") }} as episodes on pools.pool_id = episodes.pool_id
group by
    pools.pool_id, windows.first_month, windows.last_month, windows.is_inferred,
    pools.downturn_min_defaults, pools.downturn_min_years
