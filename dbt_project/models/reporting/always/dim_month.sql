-- Whole years, and at least ten, so that it covers months that were published from files which have since been cut.
with dates as (
    select unnest([first_panel_month, as_of_month, {{ add_months("as_of_month", -120) }}]) as month
    from {{ ref("int_portfolios") }}
    union all
    select unnest([min(default_month), max(end_month)]) from {{ ref("int_episodes") }}
    union all
    select unnest([min(month), max(month)]) from {{ ref("fact_recoveries") }}
),

numbers as (
    select {{ each_number("12 * year(min(month))", "12 * year(max(month)) + 11") }} as month_number from dates
),

months as (
    select {{ month_from_number("month_number") }} as month from numbers
)

-- A close publishes without a build, so publishing sets `is_closed`.
select
    months.month,
    last_day(months.month) as month_end,
    cast(year(months.month) as integer) as year,
    format('{}Q{}', year(months.month), quarter(months.month)) as quarter,
    cast(year(months.month) + if(month(months.month) > accounting.financial_year_end, 1, 0) as integer)
        as financial_year,
    false as is_closed
from months
cross join {{ source("landing", "accounting") }} as accounting
order by months.month
