with years as (
    select
        portfolio,
        entity,
        scenario,
        default_year,
        unnest([0, 1, 2]) as years_before,
        unnest([x0, x1, x2]) as unemployment
    from {{ ref("int_network_inputs") }}
    where scenario is not null
),

departures as (
    select
        *,
        unemployment - max(unemployment) filter (where scenario = 'base')
            over (partition by portfolio, entity, default_year, years_before) as departure
    from years
    -- Years up to the as-of month are the same in every scenario.
    qualify default_year - years_before >= min(default_year) over (partition by portfolio)
),

moves as (
    select
        portfolio,
        entity,
        departures.scenario,
        departures.default_year,
        slopes.months_in_default,
        sum(slopes.slope * departures.departure) as shift,
        max(slopes.slope) as steepest,
        max(abs(departures.departure)) < 1e-9 as is_base
    from departures
    inner join {{ ref("elbe_network_slopes") }} as slopes using (portfolio, entity, years_before)
    group by all
)

-- With no link at any age, a scenario's effect is unknown, not nil.
select
    portfolio,
    entity,
    scenario,
    default_year,
    months_in_default,
    case
        when is_base then 0
        when max(steepest) over (partition by portfolio, entity, default_year) > 0 then shift
    end as shift
from moves
