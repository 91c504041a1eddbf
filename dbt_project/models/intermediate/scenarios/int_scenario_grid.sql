-- Each segment that has exposure today, under the base and each scenario, in the first year and the second.
with exposures as (
    select portfolio, segment, performing_balance
    from {{ ref("int_default_rates") }}
    where segment <> '(all)'
    qualify month = max(month) over (partition by portfolio)
),

segments as (
    select portfolio, segment from exposures
    union
    select portfolio, segment from {{ ref("defaulted_exposures") }}
),

scenarios as (
    select portfolio, 'base' as scenario from {{ ref("int_portfolios") }}
    union
    select portfolio, scenario from {{ ref("int_scenario_departures") }}
    union
    select portfolio, scenario from {{ ref("elbe_forecasts") }}
)

select
    portfolio,
    segment,
    scenarios.scenario,
    horizons.months as horizon_months,
    cast(year(portfolios.as_of_month) + horizons.months // 12 as integer) as default_year,
    -- A register says nothing of performing loans.
    case when not portfolios.is_register then coalesce(exposures.performing_balance, 0) end as performing_exposure
from segments
inner join scenarios using (portfolio)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join exposures using (portfolio, segment)
cross join (values (12), (24)) as horizons (months)
