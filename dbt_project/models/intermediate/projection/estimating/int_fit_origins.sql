-- The months from which the projection is fitted, with the settings that the fit reads. A calibration leaves none.
select
    portfolio,
    origins.origin_number,
    origins.is_today,
    portfolios.step_months,
    portfolios.collateral_index,
    portfolios.exclude_drivers,
    list_append(
        coalesce(portfolios.projection_series, (select list(traits.series order by traits.series) from {{ ref("int_macro_traits") }} as traits), []),
        portfolios.collateral_index
    ) as series,
    -- A loan that defaults by its days has paid nothing for that long.
    greatest(portfolios.step_months, case when portfolios.has_days then portfolios.default_days_past_due // 30 end)
        as unpaid_months
from {{ ref("int_projection_origins") }} as origins
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
where portfolios.calibration is null
