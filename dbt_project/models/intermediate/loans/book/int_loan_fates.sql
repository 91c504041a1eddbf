with defaulted as (
    select
        portfolio,
        loan_id,
        case max_by(outcome, episode_number) when 'cured' then 0 when 'repaid' then 0 when 'liquidated' then 1 end
            as was_liquidated
    from {{ ref("int_episodes") }}
    group by portfolio, loan_id
),

sizes as (
    select portfolio, count(*) as loans from {{ ref("loans") }}
    group by portfolio
)

select
    portfolio,
    loan_id,
    loans.drivers,
    year(summaries.first_month) as first_year,
    case when portfolios.has_panel then case when defaulted.loan_id is null then 0 else 1 end end as has_defaulted,
    case
        when loans.maturity_date <= portfolios.last_panel_month or summaries.last_month is null then null
        when summaries.closure_month is not null or summaries.last_month < portfolios.last_panel_month then 1
        else 0
    end as has_left,
    defaulted.was_liquidated
from {{ ref("loans") }} as loans
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
inner join sizes using (portfolio)
left join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
left join defaulted using (portfolio, loan_id)
where
    portfolios.calibration is null and (summaries.last_month is not null or defaulted.loan_id is not null)
    and {{ draw_of("loan_id") }} * sizes.loans < 20000
