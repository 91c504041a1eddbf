-- These loans were sold or moved, and did not repay.
with months as (
    select
        portfolio,
        segment,
        month_number,
        count(*) as loans,
        count(case when outcome = 'vanished' then 1 end) as vanished
    from {{ ref("int_loan_periods") }}
    where outcome is not null and phase = 0 and is_at_risk
    group by portfolio, segment, month_number
),

usual as (
    select portfolio, segment, median(vanished / loans) as share from months
    group by portfolio, segment
)

select portfolio, segment, months.month_number, months.vanished
from months
inner join usual using (portfolio, segment)
where
    months.vanished >= 10 and months.vanished > months.loans * greatest(0.03, 3 * usual.share)
    and months.vanished > months.loans * usual.share + 5 * sqrt(months.loans * usual.share)
