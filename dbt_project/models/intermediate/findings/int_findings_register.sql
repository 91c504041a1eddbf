with episodes as (
    select * from {{ ref("int_episode_losses") }}
    where is_register
),

loans as (
    select
        defaulted.*,
        portfolios.first_panel_month,
        portfolios.last_panel_month
    from {{ ref("int_defaulted_loans") }} as defaulted
    inner join {{ ref("int_portfolios") }} as portfolios on defaulted.portfolio = portfolios.portfolio
    where portfolios.is_register and portfolios.has_panel
),

months as (
    select
        months.*,
        loans.portfolio,
        loans.loan_id,
        loans.step_months
    from {{ ref("int_default_loan_months") }} as months
    inner join loans on months.loan_number = loans.loan_number
    where not months.is_after_closure
),

-- A month's difference in dating is no contradiction.
contradictions as (
    select
        episodes.episode_id,
        case
            when
                months.month_number = episodes.default_number and months.closure is null
                and abs(months.balance - episodes.default_balance)
                > 0.2 * greatest(months.balance, episodes.default_balance)
                then 'EAD differs from the balance'
            when
                months.closure is not null
                and episodes.outcome <> 'cured'
                and months.month_number < episodes.end_number - 1
                and (months.closure = 'repaid' or episodes.outcome = 'open')
                then 'the panel has closed it'
            when months.closure is not null and months.month_number < episodes.default_number - 1
                then 'the panel closed it before the default'
            when
                episodes.outcome not in ('cured', 'open') and episodes.next_flows_number is null
                and months.month_number > episodes.end_number + 1 and months.closure is null and months.balance > 0
                then 'the panel has a balance after its end'
        end as reason
    from episodes
    inner join months using (loan_number)

    union all

    select episodes.episode_id, 'the panel shows no default'
    from episodes
    inner join months using (loan_number)
    where
        months.month_number between episodes.default_number and episodes.end_number
        - cast(episodes.outcome <> 'open' as integer)
    group by episodes.episode_id
    having bool_and(not months.is_default_month and not coalesce(months.is_flagged, months.days_past_due > 0, true))

    union all

    select episodes.episode_id, 'the panel lacks the loan'
    from episodes
    inner join loans using (loan_number)
    where
        loans.first_month is null and episodes.default_month between loans.first_panel_month and loans.last_panel_month
)

select
    episodes.portfolio,
    'register_contradicts_panel' as check_name,
    episodes.loan_id || ': ' || min(contradictions.reason) as example,
    episodes.ead as exposure
from contradictions
inner join episodes using (episode_id)
where contradictions.reason is not null
group by episode_id, episodes.portfolio, episodes.loan_id, episodes.ead

union all

select months.portfolio, 'default_not_in_register', months.loan_id, max(months.balance)
from months
where
    months.is_default_month
    and not exists (
        select 1 from episodes
        where
            episodes.loan_number = months.loan_number
            and months.month_number between episodes.default_number - 1 and episodes.end_number + months.step_months
    )
group by months.portfolio, months.loan_id

union all

-- Interest that is taken off the balance leaves the cure too little to recover.
select episodes.portfolio, 'cure_loses_interest', episodes.loan_id, episodes.ead
from episodes
inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
inner join {{ ref("int_episode_flows") }} as cures on episodes.episode_id = cures.episode_id and cures.origin = 'cure'
left join {{ ref("int_panel_claims") }} as panel
    on
        episodes.episode_id = panel.episode_id
        and panel.months_in_default > 0
        and episodes.duration_months = panel.held_until
where
    episodes.closing_balance is null and panel.episode_id is null
    and (portfolios.accrue_interest is null or (portfolios.accrue_interest and episodes.contract_rate is null))
    and episodes.recoveries - cures.amount > 0.01 * episodes.ead
    and episodes.realised_lgd - episodes.outlays / episodes.ead > 0.01
