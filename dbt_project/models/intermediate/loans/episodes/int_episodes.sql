-- Episodes of panels and registers alike, with their exposure, their discount rate and the months that they own.
with episodes as (
    select * from {{ ref("int_panel_episodes") }}
    union all
    select * from {{ ref("int_register_episodes") }}
),

settled as (
    select
        cast(row_number() over (order by episodes.loan_number, episodes.episode_number) as integer) as episode_id,
        episodes.*,
        loans.portfolio,
        loans.loan_id,
        loans.entity,
        loans.segment,
        loans.origination_date,
        loans.has_loan_row,
        loans.is_revolving,
        case when loans.default_basis = 'register' then 1 else loans.step_months end as step_months,
        least(
            episodes.default_number,
            coalesce((lag(episodes.end_number) over (
                partition by episodes.loan_number order by episodes.episode_number
            )) + 1, 0)
        ) as first_free_number
    from episodes
    inner join {{ ref("int_defaulted_loans") }} as loans on episodes.loan_number = loans.loan_number
),

-- A snapshot stands for all the months since the one before.
bounded as (
    select
        settled.*,
        greatest(settled.first_free_number, settled.default_number - settled.step_months + 1) as flows_from_number,
        -- Paragraph 134: a write-off in the year before a default belongs to it.
        greatest(settled.first_free_number, settled.default_number - 12) as write_offs_from_number,
        coalesce(
            settled.last_owing_number + case when settled.closure_basis = 'vanished' then 0 else 1 end,
            settled.end_number - (settled.end_number - portfolios.snapshot_phase - 1) % settled.step_months
        ) as closing_from_number,
        {{ month_from_number("settled.default_number") }} as default_month,
        {{ month_from_number("settled.end_number") }} as end_month,
        settled.end_number - settled.default_number as duration_months,
        portfolios.rules,
        portfolios.payments,
        portfolios.is_register
    from settled
    inner join {{ ref("int_portfolios") }} as portfolios on settled.portfolio = portfolios.portfolio
),

earlier_write_offs as (
    select
        bounded.episode_id,
        sum(write_offs.amount) as amount
    from bounded
    inner join {{ ref("int_write_offs") }} as write_offs on bounded.loan_number = write_offs.loan_number
    where
        write_offs.month_number >= bounded.write_offs_from_number
        and case when bounded.is_register then write_offs.month_number + 1 else write_offs.left_number end
        <= bounded.default_number
    group by bounded.episode_id
),

reference_rates as (
    select * from {{ ref("int_macro_months") }}
    where series = 'reference_rate'
)

select
    bounded.*,
    bounded.default_balance + coalesce(earlier_write_offs.amount, 0) as ead,
    lead(bounded.flows_from_number) over loan as next_flows_number,
    lead(bounded.write_offs_from_number) over loan as next_write_offs_number,
    -- Where the ledger shows the repayment, the closing balance would count it twice.
    bounded.outcome = 'repaid' and bounded.payments = 'balances'
    and coalesce(bounded.closure_basis, '') <> 'ledger' as pays_closing_balance,
    -- Paragraph 143. The rate is fixed at default.
    case portfolios.discount_method
        when 'reference' then reference_rates.value + portfolios.discount_spread
        when 'contract' then bounded.contract_rate
        else portfolios.discount_number
    end as discount_rate,
    portfolios.discount_method = 'reference' and coalesce(reference_rates.is_carried, false) as is_rate_carried
from bounded
inner join {{ ref("int_portfolios") }} as portfolios on bounded.portfolio = portfolios.portfolio
left join earlier_write_offs on bounded.episode_id = earlier_write_offs.episode_id
left join reference_rates on bounded.default_month = reference_rates.month
window loan as (partition by bounded.loan_number order by bounded.episode_number)
