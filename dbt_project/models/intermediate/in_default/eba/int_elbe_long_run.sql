-- ELBE over all of history. A thin cell takes its portfolio's figures.
with own as (
    {{ elbe_curve(ref("int_pool_episodes")) }}
),

chosen as (
    select
        own.pool_id,
        own.months_in_default,
        own.sample_size as own_sample_size,
        own.months_in_default >= pools.max_workout_months as is_past_limit,
        case when own.sample_size < pools.min_sample_size then pools.portfolio_pool_id else pools.pool_id end
            as source_pool_id
    from own
    inner join {{ ref("int_pools") }} as pools on own.pool_id = pools.pool_id
)

select
    chosen.*,
    figures.sample_size,
    -- Nothing more is recovered past the longest workout allowed.
    case when chosen.is_past_limit then 1 else figures.elbe end as elbe,
    case when chosen.is_past_limit then 0 else figures.std_error end as std_error,
    case when chosen.is_past_limit then 0 else figures.unresolved_share end as unresolved_share
from chosen
inner join own as figures
    on chosen.source_pool_id = figures.pool_id and chosen.months_in_default = figures.months_in_default
