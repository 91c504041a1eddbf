-- What falls between two snapshots belongs to the later one.
with dated as (
    select
        totals.*,
        portfolios.step_months,
        portfolios.as_of_month,
        {{ month_number("totals.month") }} as month_number,
        month_number
        + (portfolios.snapshot_phase - month_number % portfolios.step_months + portfolios.step_months)
        % portfolios.step_months as snapshot_number
    from {{ ref("int_snapshot_totals") }} as totals
    inner join {{ ref("int_portfolios") }} as portfolios on totals.portfolio = portfolios.portfolio
    where totals.month <= portfolios.as_of_month
),

periods as (
    select
        portfolio,
        {{ month_from_number("snapshot_number") }} as month,
        max(loans) filter (where month_number = snapshot_number) as loans,
        max(balance) filter (where month_number = snapshot_number) as balance,
        max(late_loans) filter (where month_number = snapshot_number) as late_loans,
        max(last_seen_loans) filter (where month_number = snapshot_number) as last_seen_loans,
        cast(coalesce(sum(closures), 0) as bigint) as closures,
        cast(coalesce(sum(entries), 0) as bigint) as ledger_entries,
        coalesce(sum(amount), 0) as ledger_amount
    from dated
    where snapshot_number <= {{ month_number("as_of_month") }}
    group by portfolio, snapshot_number
)

select
    * exclude (last_seen_loans),
    case
        when loans is not null
            then
                lag(if(loans is null, null, coalesce(last_seen_loans, 0)) ignore nulls)
                    over (partition by portfolio order by month)
    end as unexplained_exits
from periods
order by portfolio, month
