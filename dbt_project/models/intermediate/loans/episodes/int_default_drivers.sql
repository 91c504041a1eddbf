select
    portfolio,
    loan_id,
    episodes.episode_number,
    loans.exposure_class as own_class,
    loans.collateral_type,
    loans.collateral_value,
    loans.annual_sales,
    loans.obligor_id,
    loans.drivers
from {{ ref("int_episodes") }} as episodes
inner join {{ ref("loans") }} as loans using (portfolio, loan_id)
