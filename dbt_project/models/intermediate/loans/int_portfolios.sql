-- Each portfolio's settings, with the two that depend on its data: the as-of month and the discount method.
with dates as (
    select
        portfolio,
        last_month as month
    from {{ ref("int_loan_summaries") }}
    union all
    select
        portfolio,
        last_month as month
    from {{ ref("int_flow_summaries") }}
    union all
    select
        portfolio,
        default_date as month
    from {{ ref("defaults") }}
    union all
    select
        portfolio,
        end_date as month
    from {{ ref("defaults") }}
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
        when settings.discount is not null then settings.discount
        when reference_series.is_present then 'reference'
        else 'contract'
    end as discount_method
from {{ source("landing", "settings") }} as settings
cross join reference_series
left join last_dates on settings.portfolio = last_dates.portfolio
