{{ config(materialized="fresh_view") }}

select
    portfolio,
    calibration,
    step_months,
    collateral_index,
    exclude_drivers,
    list_append(
        coalesce(projection_series, (select list(traits.series) from {{ ref("int_macro_traits") }} as traits), []),
        collateral_index
    ) as series,
    -- A loan that defaults by its days has paid nothing for that long.
    greatest(step_months, case when has_days then default_days_past_due // 30 end) as unpaid_months
from {{ ref("int_portfolios") }}
where as_of_month is not null
