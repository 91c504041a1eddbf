-- Rows that are less detailed than the others are their totals.
with given as (
    select
        totals.*,
        case when totals.entity is null then 0 else 1 end + case when totals.segment is null then 0 else 2 end as detail
    from {{ ref("control_totals") }} as totals
    inner join {{ ref("int_portfolios") }} as portfolios
        on totals.portfolio = portfolios.portfolio and totals.month = portfolios.as_of_month
)

select portfolio, entity, segment, sum(balance) as balance, sum(loans) as loans
from (select *, max(detail) over (partition by portfolio) as finest from given) as ranked
where detail = finest
group by portfolio, entity, segment
