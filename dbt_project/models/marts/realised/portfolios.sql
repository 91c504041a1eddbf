select
    portfolio,
    portfolios.format,
    portfolios.as_of_month,
    portfolios.last_data_month,
    portfolios.rules,
    portfolios.payments,
    portfolios.discount_method,
    portfolios.max_workout_months,
    case when portfolios.has_panel then {{ frequency_name("portfolios.step_months") }} end as frequency,
    portfolios.default_basis,
    coalesce(portfolios.default_level, 'loan') as default_level,
    case
        when portfolios.default_basis in ('days', 'either') then portfolios.default_days_past_due
    end as default_days_past_due,
    case when portfolios.default_basis <> 'register' then portfolios.months_to_cure end as cure_months,
    case
        when portfolios.default_basis <> 'register' then portfolios.months_to_cure_restructured
    end as restructured_cure_months,
    portfolios.redefault_months,
    currencies.currency
from {{ ref("int_portfolios") }} as portfolios
inner join {{ ref("int_reporting_currencies") }} as currencies using (portfolio)
order by portfolio
