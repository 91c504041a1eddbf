-- Each segment that has exposure today, under the base and each scenario, in the first year and the second.
with last_book as (
    select portfolio, segment, month, performing_balance
    from {{ ref("int_default_rates") }}
    where segment <> '(all)'
    qualify month = max(month) over (partition by portfolio)
),

unclosed as (
    select portfolio, max(last_month) as last_month
    from {{ ref("int_loan_summaries") }}
    where closure_month is null
    group by portfolio
),

-- A book that has run off ends in the month before its last loans closed.
exposures as (
    select
        portfolio,
        last_book.segment,
        case when unclosed.last_month >= last_book.month then last_book.performing_balance else 0 end
            as performing_balance
    from last_book
    left join unclosed using (portfolio)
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
    case
        -- A register says nothing of performing loans.
        when not portfolios.has_panel then null
        when exposures.segment is null then 0
        else exposures.performing_balance
    end as performing_exposure
from segments
inner join scenarios using (portfolio)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join exposures using (portfolio, segment)
cross join (values (12), (24)) as horizons (months)
