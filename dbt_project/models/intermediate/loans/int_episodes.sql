-- Episodes of panels and registers alike, with their segment and their discount rate.
with episodes as (
    select * from {{ ref("int_panel_episodes") }}
    union all
    select * from {{ ref("int_register_episodes") }}
),

reference_rates as (
    select * from {{ ref("int_macro_months") }}
    where series = 'reference_rate'
)

select
    row_number() over (order by episodes.portfolio, episodes.loan_id, episodes.episode_number) as episode_id,
    episodes.*,
    {{ months_apart("episodes.default_month", "episodes.end_month") }} as duration_months,
    lead(episodes.default_month) over (
        partition by episodes.portfolio, episodes.loan_id order by episodes.episode_number
    ) as next_default_month,
    coalesce(loans.entity, '(none)') as entity,
    coalesce(loans.segment, '(none)') as segment,
    loans.origination_date,
    loans.loan_id is not null as has_loan_row,
    -- Paragraph 143. The rate is fixed at default.
    case portfolios.discount_method
        when 'reference' then reference_rates.value + portfolios.discount_spread
        when 'contract' then episodes.contract_rate
        else portfolios.fixed_discount_rate
    end as discount_rate,
    portfolios.discount_method = 'reference' and coalesce(reference_rates.is_carried, false) as is_rate_carried,
    portfolios.rules,
    portfolios.payments,
    portfolios.is_register
from episodes
inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
left join {{ ref("int_loan_segments") }} as loans
    on episodes.portfolio = loans.portfolio and episodes.loan_id = loans.loan_id
left join reference_rates on episodes.default_month = reference_rates.month
