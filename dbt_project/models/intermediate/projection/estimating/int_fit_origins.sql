with every_series as (
    select list(series order by series) as names from {{ ref("int_macro_traits") }}
),

leaks as (
    select portfolio, list(driver order by driver) as drivers from {{ ref("int_leaks") }}
    group by portfolio
),

excluded as (
    select
        portfolio,
        list([{{ month_number("first_month") }}, {{ month_number("last_month") }}] order by first_month) as periods
    from {{ source("landing", "excluded_periods") }}
    group by portfolio
)

select
    portfolio,
    origins.origin_number,
    origins.is_today,
    portfolios.step_months,
    portfolios.unpaid_months,
    portfolios.collateral_index,
    portfolios.collateral_depreciation,
    portfolios.cycle_proxy,
    portfolios.ratings,
    list_concat(portfolios.exclude_drivers, leaks.drivers) as exclude_drivers,
    coalesce(excluded.periods, []) as excluded_periods,
    list_filter(
        list_append(coalesce(portfolios.projection_series, every_series.names, []), portfolios.collateral_index),
        lambda name: name is distinct from portfolios.cycle_proxy  -- noqa: RF02
    ) as series
from {{ ref("int_projection_origins") }} as origins
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join leaks using (portfolio)
left join excluded using (portfolio)
cross join every_series
where portfolios.calibration is null
