-- How far ELBE for the downturn window's defaults lies above the long-run one (paragraph 193).
with members as (
    select episodes.*
    from {{ ref("int_pool_episodes") }} as episodes
    inner join {{ ref("int_downturn_windows") }} as windows on episodes.pool_id = windows.pool_id
    where windows.is_usable and episodes.default_month between windows.first_month and windows.last_month
),

downturn as (
    {{ elbe_curve("members") }}
),

own as (
    select
        pool_id,
        months_in_default,
        downturn.sample_size,
        -- Once the window's last workout has ended, its last difference stands.
        {{ last_known(
            "case when downturn.sample_size > 0 then downturn.elbe - long_run.elbe end", "pool_id", "months_in_default"
        ) }} as difference
    from downturn
    inner join {{ ref("int_elbe_long_run") }} as long_run using (pool_id, months_in_default)
)

select
    own.pool_id,
    own.months_in_default,
    not pools.is_portfolio and own.sample_size < pools.min_sample_size as is_borrowed,
    case when is_borrowed then whole.sample_size else own.sample_size end as sample_size,
    {{ at_least("case when is_borrowed then whole.difference else own.difference end", 0) }} as add_on
from own
inner join {{ ref("int_pools") }} as pools on own.pool_id = pools.pool_id
inner join {{ ref("int_downturn_windows") }} as windows on own.pool_id = windows.pool_id
inner join own as whole on pools.portfolio_pool_id = whole.pool_id and own.months_in_default = whole.months_in_default
where windows.is_usable
