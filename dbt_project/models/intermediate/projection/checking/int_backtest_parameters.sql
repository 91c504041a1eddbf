select
    fits.portfolio,
    fits.origin_number,
    origins.horizon_months,
    {{ month_number("portfolios.as_of_month") }} as as_of_number,
    fits.parameters
from ({{ python_output(ref("fit_projection"), "parameters") }}) as fits
inner join {{ ref("int_portfolios") }} as portfolios on fits.portfolio = portfolios.portfolio
inner join {{ ref("int_projection_origins") }} as origins
    on fits.portfolio = origins.portfolio and fits.origin_number = origins.origin_number
where not fits.is_today
