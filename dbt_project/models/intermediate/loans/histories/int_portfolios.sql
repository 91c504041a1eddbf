{{ config(meta={"role": "today"}) }}

-- Each portfolio's settings, with those that depend on its data or on one another.
with dates as (
    select portfolio, last_panel_month as month from {{ ref("int_panel_steps") }}
    union all
    select portfolio, last_month as month from {{ ref("int_flow_summaries") }}
    union all
    select portfolio, default_date as month from {{ ref("defaults") }}
    union all
    select portfolio, end_date as month from {{ ref("defaults") }}
),

last_dates as (
    select
        dates.portfolio,
        max(dates.month) as last_data_month
    from dates
    inner join {{ source("landing", "settings") }} as settings on dates.portfolio = settings.portfolio
    where {{ is_known("dates.month", "settings.requested_as_of") }}
    group by dates.portfolio
),

ledgers_with_drawings as (
    select distinct portfolio from {{ ref("int_flow_summaries") }}
    where kind = 'drawing' and known_source_rows > 0
),

reference_series as (
    select count(*) > 0 as is_present
    from {{ source("landing", "macro_definitions") }}
    where series = 'reference_rate'
)

select
    settings.*,
    last_dates.last_data_month,
    coalesce(settings.requested_as_of, last_dates.last_data_month) as as_of_month,
    case
        when settings.rules = 'study' then 'contract'
        when settings.discount_number is not null then 'fixed'
        when settings.discount is not null then settings.discount
        when reference_series.is_present then 'reference'
        else 'contract'
    end as discount_method,
    panels.first_panel_month,
    panels.last_panel_month,
    panels.has_days,
    panels.has_flags,
    coalesce(panels.step_months, 1) as step_months,
    coalesce(panels.snapshot_phase, 0) as snapshot_phase,
    greatest(settings.default_rate_months, panels.step_months) as rate_window_months,
    case
        when settings.is_register then 'register'
        when settings.default_by in ('flag', 'days') then settings.default_by
        when panels.has_flags and not panels.has_days then 'flag'
        else 'either'
    end as default_basis,
    coalesce(settings.restructured_cure_months, case when settings.rules = 'study' then 0 else 12 end)
        as restructured_probation_months,
    -- A flag holds the lender's own probation, and a register says itself when a default ends.
    case when default_basis in ('flag', 'register') then 1 else settings.cure_months end as months_to_cure,
    case when default_basis in ('flag', 'register') then 0 else restructured_probation_months end
        as months_to_cure_restructured,
    settings.impute_interest and settings.payments = 'balances' and settings.rules <> 'study' as imputes_interest,
    ledgers_with_drawings.portfolio is not null as books_drawings
from {{ source("landing", "settings") }} as settings
cross join reference_series
left join last_dates on settings.portfolio = last_dates.portfolio
left join {{ ref("int_panel_steps") }} as panels on settings.portfolio = panels.portfolio
left join ledgers_with_drawings on settings.portfolio = ledgers_with_drawings.portfolio
