with windows as (
    select
        windows.*,
        pools.portfolio_pool_id,
        pools.is_segment,
        pools.current_conditions,
        -- Some window is always the worst. With no downturn, about one history in fifty has one this far out.
        coalesce(windows.is_usable and windows.z > 3.25, false) as is_clear
    from {{ ref("int_loss_windows") }} as windows
    inner join {{ ref("int_pools") }} as pools on windows.pool_id = pools.pool_id
),

worst as (
    select * from windows
    where kind = 'inferred'
    qualify row_number() over (
        partition by pool_id
        order by is_clear desc, is_usable desc, round(mean_excess, 10) desc nulls last, first_month asc
    ) = 1
),

-- A downturn that is clear in the portfolio was not picked from a segment's own noise, so there it needs less to show.
inferred as (
    select
        windows.*,
        windows.is_clear
        or (
            whole.is_clear and windows.first_month = whole.first_month and windows.is_usable
            and {{ is_above_chance("windows.z") }}
        )
            as is_observed
    from windows
    inner join worst as own on windows.pool_id = own.pool_id
    inner join worst as whole on windows.portfolio_pool_id = whole.pool_id
    where
        windows.is_segment and windows.kind = 'inferred'
        and windows.first_month in (own.first_month, case when whole.is_clear then whole.first_month end)
        and windows.pool_id not in (
            select given.pool_id from windows as given
            where given.kind = 'set'
        )
    qualify row_number() over (
        partition by windows.pool_id
        order by is_observed desc nulls last, windows.first_month = own.first_month desc
    ) = 1
),

-- Open workouts count at the long-run loss above, which draws the window back from a downturn that is still under way.
-- So the latest window is a candidate too if the two overlap, and each is then completed by its own workouts.
under_way as (
    select windows.*, true as is_observed
    from windows
    inner join inferred on windows.pool_id = inferred.pool_id
    where inferred.is_observed and windows.kind = 'inferred' and windows.first_month > inferred.first_month
    qualify
        windows.first_month = max(windows.first_month) over (partition by windows.pool_id)
        and windows.first_month <= inferred.last_month and windows.is_usable
),

samples as (
    select * from inferred
    union all by name
    select * from under_way
    union all by name
    select *, is_usable as is_observed from windows
    where kind = 'set'
    union all by name
    select *, current_conditions = 'recent' and closed_defaults > 0 as is_observed from windows
    where kind = 'recent'
    union all by name
    select *, false as is_observed from worst
    where not is_segment
)

select
    row_number() over (order by pool_id, kind, first_month, last_month) as sample_id,
    pool_id,
    kind,
    first_month,
    last_month,
    closed_defaults,
    is_usable,
    z,
    coalesce(is_observed, false) as is_observed
from samples
