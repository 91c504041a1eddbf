-- The paper gives no weights for its linear combinations, so x8, x12, x13 and x17 are simple ones.
-- x0, the default year's own unemployment, is no input by itself.
with usable as (
    select distinct portfolio, entity, default_year from {{ ref("int_network_targets") }}
),

cohorts as (
    select
        portfolio,
        entity,
        default_year,
        count(*) as episodes,
        avg(cast(nullif(members.termination, 'open') = 'liquidated' as integer)) as liquidated,
        avg(cast(nullif(members.termination, 'open') = 'restructured' as integer)) as restructured
    from {{ ref("int_network_members") }} as members
    inner join usable using (portfolio, entity, default_year)
    group by portfolio, entity, default_year
    having liquidated is not null
),

past as (
    select
        cohorts.*,
        cast(null as varchar) as scenario,
        year(portfolios.as_of_month) - cohorts.default_year as years_ago,
        {{ months_apart("portfolios.as_of_month", "make_date(cohorts.default_year, 12, 1)") }} as last_step,
        avg(cohorts.liquidated + cohorts.restructured) over (partition by cohorts.portfolio, cohorts.entity)
            as risk_level
    from cohorts
    inner join {{ ref("int_portfolios") }} as portfolios on cohorts.portfolio = portfolios.portfolio
),

entities as (
    select distinct portfolio, entity from {{ ref("int_network_members") }}
),

-- A year ahead is twelve months from the as-of month, and is named after the year in which it ends.
ahead as (
    select
        portfolio,
        entities.entity,
        cast(year(portfolios.as_of_month) + years.number as integer) as default_year,
        paths.scenario,
        12 * years.number as last_step
    from entities
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    inner join {{ ref("int_unemployment_paths") }} as paths using (portfolio)
    cross join (values (1), (2), (3)) as years (number)
    where paths.step = 1
),

years as (
    select * from past
    union all by name
    select * from ahead
),

with_unemployment as (
    select
        years.*,
        {%- for lag in range(8) %}
            avg(paths.value) filter (where (years.last_step - paths.step) // 12 = {{ lag }}) as x{{ lag }},
        {%- endfor %}
        bool_or(paths.is_given and years.last_step - paths.step < 12) as is_year_known
    from years
    inner join {{ ref("int_unemployment_paths") }} as paths
        on
            years.portfolio = paths.portfolio and coalesce(years.scenario, 'base') = paths.scenario
            and years.last_step - paths.step between 0 and 95
    group by all
)

select
    portfolio, entity, default_year, scenario, episodes,
    x0, x1, x2, x3, x4, x5, x6, x7,
    (x0 + x1) / 2 as x8,
    -- As in the paper, what is not a share already is a share of its total.
    default_year / sum(default_year) filter (where scenario is null) over (partition by portfolio) as x9,
    years_ago / (1 + sum(years_ago) over (partition by portfolio)) as x10,
    risk_level as x11,
    x1 + liquidated as x12,
    x1 + restructured as x13,
    liquidated as x14,
    restructured as x15,
    1 - liquidated - restructured as x16,
    liquidated + restructured / 2 as x17
from with_unemployment
where is_year_known or scenario is not null
