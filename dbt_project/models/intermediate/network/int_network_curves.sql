with points as (
    select
        *,
        lag(months_in_default, 1, -1) over curve as previous_month,
        lag(elbe, 1, elbe) over curve as previous_elbe
    from {{ ref("elbe_forecasts") }}
    window curve as (partition by portfolio, entity, scenario, default_year order by months_in_default)
),

months as (
    select *, months_in_default as point_month, {{ each_number("previous_month + 1", "months_in_default") }} as month
    from points
)

select
    portfolio,
    entity,
    scenario,
    default_year,
    month as months_in_default,
    previous_elbe + (elbe - previous_elbe) * (month - previous_month) / (point_month - previous_month) as elbe,
    max(month) over (partition by portfolio) as last_month
from months
