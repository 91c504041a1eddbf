with book as (
    select
        book.*,
        seen.repayment as seen_repayment,
        seen.months_to_repay as seen_months_to_repay,
        outcomes.* exclude (portfolio, loan_id, origin_number)  -- noqa: RF02
    from {{ ref("int_projection_book") }} as book
    inner join {{ ref("int_backtest_outcomes") }} as outcomes using (portfolio, loan_id, origin_number)
    left join {{ ref("int_seen_schedules") }} as seen using (portfolio, loan_id, origin_number)
),

exposure_rates as (
    select * exclude (is_today) from {{ ref("int_exposure_rates") }}
),

prepared as (
    {{ projected_loans("book", "exposure_rates") }}
)

select * from prepared
