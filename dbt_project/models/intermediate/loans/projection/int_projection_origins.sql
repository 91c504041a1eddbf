-- The latest test has a year ahead, or in a short history half of one. The others have two years behind and two
-- ahead, and are spread out.
with spans as (
    select
        portfolio,
        step_months,
        case when calibration is null then projection_backtests else 0 end as tests,
        {{ month_number("as_of_month") }} as as_of_number,
        {{ month_number("last_panel_month") }} as final_number,
        {{ months_apart("first_panel_month", "last_panel_month") }} + step_months as history_months,
        cast(floor({{ months_apart("first_panel_month", "last_panel_month") }} / 12) as integer) - 3 as usable_years
    from {{ ref("int_portfolios") }}
),

past as (
    select portfolio, final_number, 0 as years_earlier, 12 as horizon_months from spans
    where tests > 0 and history_months >= 24 + case when step_months = 12 then 12 else 0 end
    union all
    select portfolio, final_number, 0, 6 from spans
    where tests > 0 and history_months between 18 and 23 and step_months <= 6
    union all
    select portfolio, final_number, years_earlier, 24
    from (
        select *, {{ each_number(0, "usable_years - 1") }} as years_earlier from spans
        where usable_years > 0 and tests > 1
    ) as years
    where (years_earlier * (tests - 1)) % usable_years < tests - 1
)

select
    portfolio, true as is_today, as_of_number as origin_number, final_number as snapshot_number, 0 as horizon_months
from spans
where as_of_number is not null
union all
select
    portfolio, false, final_number - horizon_months - 12 * years_earlier,
    final_number - horizon_months - 12 * years_earlier, horizon_months
from past
