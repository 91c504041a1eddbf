-- Each snapshot of a loan that is not in default, and where the loan went next. The last snapshot has no `outcome`.
-- Under a calibration only that one is needed, with the earlier rows that may have something to carry into it.
with defaulted as (
    select distinct portfolio, loan_id from {{ ref("int_defaulted_loans") }}
),

months as (
    select
        portfolio,
        loan_id,
        {{ month_number("months.month") }} as month_number,
        months.balance,
        months.interest_rate,
        months.credit_limit,
        months.days_past_due,
        months.rating,
        {{ stated_collateral("months") }} as revalued_at,
        portfolios.step_months,
        portfolios.calibration is null as is_estimated,
        {{ month_number("portfolios.last_panel_month") }} as final_number
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join defaulted using (portfolio, loan_id)
    where
        months.month <= portfolios.as_of_month and coalesce(months.month < summaries.closure_month, true)
        and {{ month_number("months.month") }} % portfolios.step_months = portfolios.snapshot_phase
        and (
            portfolios.calibration is null or months.month = portfolios.last_panel_month
            or (
                summaries.last_month >= portfolios.last_panel_month
                and (
                    summaries.has_blanks or defaulted.loan_id is not null
                    or coalesce(months.credit_limit, months.collateral_value, months.current_ltv) is not null
                    or months.rating is not null
                )
            )
        )
),

filled as (
    select
        portfolio,
        loan_id,
        month_number,
        months.step_months,
        months.final_number,
        months.is_estimated,
        outlooks.is_in_default,
        outlooks.months_to_default,
        {%- for name, value in {
            "balance": "months.balance",
            "interest_rate": "months.interest_rate",
            "credit_limit": "months.credit_limit",
            "days_past_due": "months.days_past_due",
            "rating": "months.rating",
            "revalued_at": "months.revalued_at",
            "revalued_number": "case when months.revalued_at is not null then month_number end",
            "last_default_number": "case when outlooks.is_in_default then month_number end",
        }.items() %}
            {{ last_known(value, "portfolio, loan_id", "month_number") }} as {{ name }},
        {%- endfor %}
        lead(month_number) over loan as next_number,
        lead(months.balance) over loan as next_balance,
        lead(months.days_past_due) over loan as next_days
    from months
    left join {{ ref("int_default_outlooks") }} as outlooks using (portfolio, loan_id, month_number)
    where not coalesce(outlooks.is_gone, false)
    window loan as (partition by portfolio, loan_id order by month_number)
)

select
    portfolio,
    loan_id,
    coalesce(loans.segment, '(none)') as segment,
    cast(filled.month_number as integer) as month_number,
    filled.balance,
    filled.next_balance,
    filled.interest_rate,
    filled.credit_limit,
    filled.days_past_due,
    filled.rating as stated_rating,
    filled.revalued_at,
    filled.revalued_number,
    filled.last_default_number,
    coalesce(filled.balance, 1) > 0 or coalesce(filled.credit_limit, 0) > 0 as is_at_risk,
    {{ arrears_bucket("filled.days_past_due") }} as bucket,
    case
        when filled.month_number = filled.final_number then null
        when filled.months_to_default <= coalesce(filled.next_number - filled.month_number, 12) then 'default'
        when filled.next_number is not null then 'stays'
        when {{ month_number("loans.maturity_date") }} - filled.month_number between 0 and filled.step_months
            then 'matures'
        else 'gone'
    end as outcome,
    case
        when
            filled.next_number is not null
            and not coalesce(filled.months_to_default <= filled.next_number - filled.month_number, false)
            then {{ arrears_bucket("coalesce(filled.next_days, filled.days_past_due)") }}
        else 0
    end as next_bucket,
    cast(floor((filled.final_number - filled.month_number - 1) / 12) as integer) as years_back
from filled
left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
where not coalesce(filled.is_in_default, false) and (filled.is_estimated or filled.month_number = filled.final_number)
