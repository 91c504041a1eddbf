with portfolios as (
    select * from {{ ref("int_portfolios") }}
),

flows as (
    select * from {{ ref("int_flow_summaries") }}
),

totals as (
    select portfolio, sum(ead) as ead, median(discount_rate) as discount_rate
    from {{ ref("int_episodes") }}
    group by portfolio
)

select portfolio, 'file_note' as check_name, source_file || ': ' || notes as example, cast(null as double) as exposure
from {{ source("landing", "files") }}
where notes is not null

union all

select portfolio, 'column_unread', source_file || ': ' || warnings, null
from {{ source("landing", "files") }}
where warnings is not null

union all

select * from {{ ref("int_loan_findings") }}

union all

select
    portfolio,
    'discount_unset',
    coalesce(format('median rate {:.1f}%', 100 * totals.discount_rate), 'no rate'),
    totals.ead
from portfolios
left join totals using (portfolio)
where portfolios.discount is null and portfolios.discount_method = 'contract' and portfolios.rules <> 'study'

union all

select portfolio, 'discount_overridden', coalesce(discount, cast(discount_number as varchar)), null from portfolios
where rules = 'study' and (discount = 'reference' or discount_number is not null)

union all

select portfolio, 'interest_invisible', null, null from portfolios
where payments = 'balances' and not (imputes_interest and coalesce(has_days, false))

union all

select portfolio, 'data_ends_early', coalesce(strftime(last_panel_month, '%Y-%m'), 'no rows'), null from portfolios
where has_panel and coalesce({{ months_apart("last_panel_month", "as_of_month") }} >= step_months, true)

union all

select portfolio, 'flow_before_first_row', loan_id, sum(abs(flows.amount))
from flows
left join {{ ref("int_loan_summaries") }} as loans using (portfolio, loan_id)
inner join portfolios using (portfolio)
where
    not portfolios.is_register and flows.first_month is not null
    and coalesce({{ months_apart("flows.first_month", "loans.first_month") }} > 12, true)
group by portfolio, loan_id

union all

select portfolio, 'negative_amounts', kind, -sum(amount) from flows
where kind <> 'ignore'
group by portfolio, kind
having sum(amount) < 0

union all

select portfolio, 'repeated_flows', loan_id, abs(amount)
from {{ ref("int_ledger_flows") }}
where treatment = 'counted' and amount <> 0
group by portfolio, loan_id, episode_id, months_in_default, kind, amount
having count(*) > 1

union all

select portfolio, 'loss_not_reconciled', loan_id || ' by ' || difference, abs(difference)
from {{ ref("loss_reconciliation") }}
where not is_reconciled

union all

select
    portfolio,
    case when links.obstacle is null then 'loans_joined' else 'link_not_followed' end,
    links.loan_id || ' to ' || links.next_loan_id || coalesce(': ' || links.obstacle, ''),
    links.old_balance
from {{ ref("int_hand_overs") }} as links
-- A loan whose rows all lie after the as-of month has not replaced anything yet.
where
    not exists (
        select 1 from {{ ref("int_loan_summaries") }} as later
        where later.portfolio = links.portfolio and later.loan_id = links.next_loan_id and later.known_rows = 0
    )

union all

select portfolio, 'column_tells_outcome', driver || ' tells ' || tells, null from {{ ref("int_leaks") }}

union all

select portfolio, 'several_currencies', format('{} {:.0f}', currency, balance), null
from {{ ref("int_currencies") }}
where is_mixed
