{{ config(meta={"role": "today"}) }}

-- Amounts in several currencies cannot be added, unless the setting `currency` says that they have been converted.
with owed as (
    select portfolio, months.loan_id, months.balance
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where months.month = portfolios.last_panel_month and months.closure is null
    union all
    select portfolio, register.loan_id, register.ead
    from {{ ref("int_register") }} as register
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where not portfolios.has_panel
),

currencies as (
    select portfolio, upper(loans.currency) as currency, coalesce(sum(owed.balance), 0) as balance
    from {{ ref("int_loan_segments") }} as loans
    left join owed using (portfolio, loan_id)
    where loans.currency is not null
    group by portfolio, upper(loans.currency)
)

select
    currencies.*,
    portfolios.currency is null and count(*) over (partition by currencies.portfolio) > 1 as is_mixed
from currencies
inner join {{ ref("int_portfolios") }} as portfolios on currencies.portfolio = portfolios.portfolio
