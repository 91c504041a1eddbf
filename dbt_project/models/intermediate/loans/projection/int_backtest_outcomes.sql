with tested as (
    select portfolio, book.loan_id, origin_number, origins.horizon_months
    from {{ ref("int_projection_book") }} as book
    inner join {{ ref("int_projection_origins") }} as origins using (portfolio, origin_number)
    where not book.is_today and not origins.is_today
),

later as (
    select
        tested.*,
        periods.month_number - tested.origin_number as months_on,
        periods.balance,
        periods.outcome,
        periods.outcome = 'censored'
        or (periods.outcome = 'vanished' and periods.phase = 0 and exits.vanished is not null) as is_censored
    from tested
    inner join {{ ref("int_loan_periods") }} as periods
        on
            tested.portfolio = periods.portfolio and tested.loan_id = periods.loan_id
            and periods.month_number between tested.origin_number and tested.origin_number + tested.horizon_months
    left join {{ ref("int_mass_exits") }} as exits
        on
            periods.portfolio = exits.portfolio and periods.segment = exits.segment
            and periods.month_number = exits.month_number
)

select
    portfolio,
    loan_id,
    origin_number,
    horizon_months,
    min(case when outcome = 'default' then months_on end) as last_performing_month,
    min_by(balance, case when outcome = 'default' then months_on end) as last_performing_balance,
    min(case when is_censored then months_on end) as sold_after,
    coalesce(min(case when outcome = 'default' then months_on end), max(months_on)) as months_lasted,
    max(case when months_on = least(horizon_months, 12) then balance end) as balance_after_a_year,
    max(case when months_on = horizon_months then balance end) as balance_at_horizon
from later
group by portfolio, loan_id, origin_number, horizon_months
