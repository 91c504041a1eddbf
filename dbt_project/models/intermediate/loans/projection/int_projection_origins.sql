-- The months from which each portfolio is projected: today, and for back-tests whole years before its last snapshot.
-- Those have three years behind them and two ahead, and are spread over the history.
with spans as (
    select
        portfolio,
        case when calibration is null then projection_backtests else 0 end as projection_backtests,
        {{ month_number("as_of_month") }} as as_of_number,
        {{ month_number("last_panel_month") }} as final_number,
        cast(floor({{ months_apart("first_panel_month", "last_panel_month") }} / 12) as integer) - 4 as usable_years
    from {{ ref("int_portfolios") }}
),

past as (
    select *, {{ each_number(0, "usable_years - 1") }} as years_earlier from spans
    where usable_years > 0 and projection_backtests > 0
)

select portfolio, true as is_today, as_of_number as origin_number, final_number as snapshot_number from spans
where as_of_number is not null

union all

select portfolio, false, final_number - 24 - 12 * years_earlier, final_number - 24 - 12 * years_earlier
from past
where (years_earlier * projection_backtests) % usable_years < projection_backtests
