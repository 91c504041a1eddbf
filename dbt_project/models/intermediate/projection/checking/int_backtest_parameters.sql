-- The projection as it was fitted at each past origin.
select fits.portfolio, fits.origin_number, {{ month_number("portfolios.as_of_month") }} as as_of_number, fits.parameters
from ({{ python_output(ref("fit_projection"), "parameters") }}) as fits
inner join {{ ref("int_portfolios") }} as portfolios on fits.portfolio = portfolios.portfolio
where not fits.is_today
