with opened as (
    select portfolio, openings.from_month
    from {{ source("landing", "openings") }} as openings
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where openings.to_month = portfolios.as_of_month and openings.mart = 'snapshots'
)

select
    portfolio,
    'snapshot_suspect' as check_name,
    fault as example,
    exposure / count(*) over (partition by portfolio) as exposure
from {{ ref("int_snapshot_faults") }}

union all

select portfolio, 'earlier_month_corrected', strftime(month, '%Y-%m'), abs(today.balance - kept.balance)
from {{ source("landing", "history_snapshots") }} as kept
inner join opened using (portfolio)
inner join {{ ref("snapshots") }} as today using (portfolio, month)
where
    kept.as_of_month = opened.from_month
    and (
        (today.loans, today.late_loans, today.closures) is distinct from (kept.loans, kept.late_loans, kept.closures)
        or abs(today.balance - kept.balance) + abs(today.ledger_amount - kept.ledger_amount)
        > 0.005 + 1e-12 * abs(kept.balance)
    )
