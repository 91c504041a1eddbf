-- What was undrawn a year before each default, and how much more was owed at default.
select
    periods.portfolio,
    periods.segment,
    episodes.default_number,
    sum(periods.credit_limit - greatest(periods.balance, 0)) as undrawn,
    sum(episodes.ead - greatest(periods.balance, 0)) as drawn
from {{ ref("int_episodes") }} as episodes
inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
inner join {{ ref("int_loan_periods") }} as periods
    on episodes.portfolio = periods.portfolio and episodes.loan_id = periods.loan_id
where
    periods.credit_limit > periods.balance and episodes.ead is not null
    and episodes.default_number - periods.month_number between 12 and 11 + portfolios.step_months
group by periods.portfolio, periods.segment, episodes.default_number
