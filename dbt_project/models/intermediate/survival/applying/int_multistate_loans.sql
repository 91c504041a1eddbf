select
    loans.portfolio,
    loans.episode_id,
    loans.discount_rate,
    loans.duration_months as age,
    {{ multistate_states("loans", "portfolios") }}
    loans.duration_months as month,
    false as is_closed
from {{ ref("int_defaults_today") }} as loans
inner join {{ ref("int_portfolios") }} as portfolios on loans.portfolio = portfolios.portfolio
where loans.is_usable and loans.portfolio in (select models.portfolio from {{ ref("par_multistate") }} as models)
