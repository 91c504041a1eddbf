-- A level instalment implies the same month of full repayment in every period, even if the rate changes.
with origins as (
    select
        portfolio,
        origins.origin_number,
        origins.snapshot_number,
        origins.snapshot_number - greatest(12, 4 * portfolios.step_months) as first_number
    from {{ ref("int_projection_origins") }} as origins
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
),

months as (
    select
        portfolio,
        loan_id,
        origin_number,
        {{ month_number("months.month") }} as month_number,
        origins.snapshot_number,
        case when coalesce(months.days_past_due, 0) = 0 and months.balance > 0 then months.balance end as balance,
        coalesce(months.interest_rate, book.interest_rate, 0) / 12 as rate
    from {{ ref("int_history_months") }} as months
    inner join origins using (portfolio)
    inner join {{ ref("int_projection_book") }} as book using (portfolio, loan_id, origin_number)
    where
        {{ month_number("months.month") }} between origins.first_number and origins.snapshot_number
        and not book.is_revolving
),

steps as (
    select
        *,
        lag(balance) over loan as opening,
        (lag(balance) over loan) - balance as fall,
        month_number - lag(month_number) over loan as months
    from months
    window loan as (partition by portfolio, loan_id, origin_number order by month_number)
),

falls as (
    select *, fall > 0.005 as has_fallen, {{ first_principal("fall", "months", "rate") }} as principal
    from steps
    where fall is not null and months > 0
)

select
    portfolio,
    loan_id,
    origin_number,
    sum(months) as months_seen,
    count(*) as steps,
    count(case when has_fallen then 1 end) as falls,
    count(distinct case when has_fallen then round(fall / months, 1) end) as distinct_falls,
    max_by(has_fallen, month_number) as is_falling,
    max(case when not has_fallen then month_number end) as last_flat_number,
    max(month_number) as last_number,
    sum(opening * months) as balance_months,
    sum(greatest(fall, 0)) as total_fall,
    median(case when has_fallen then fall / months end) * sum(case when has_fallen then months end) as usual_fall,
    median(
        case when has_fallen then month_number - months + {{ months_to_repay("opening", "principal", "rate") }} end
    ) - origin_number as annuity_months,
    median(case when has_fallen then month_number - months + opening * months / fall end) - origin_number
        as linear_months
from falls
group by portfolio, loan_id, origin_number
