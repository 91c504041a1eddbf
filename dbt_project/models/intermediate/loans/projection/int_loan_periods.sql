-- Under a calibration only the last snapshot and the one a year before are needed, with the rows that may carry
-- something into them.
with months as (
    select
        portfolio,
        loan_id,
        {{ month_number("months.month") }} as month_number,
        months.balance,
        months.interest_rate,
        months.credit_limit,
        months.days_past_due,
        months.rating,
        months.drivers,
        {{ month_number("months.maturity_date") }} as maturity_number,
        {{ stated_collateral("months") }} as revalued_at
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_panel_loans") }} as loans using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where
        months.month <= portfolios.as_of_month and coalesce(months.month < loans.closure_month, true)
        and {{ month_number("months.month") }} % portfolios.step_months = portfolios.snapshot_phase
        and (
            portfolios.calibration is null
            or {{ months_apart("months.month", "portfolios.last_panel_month") }} in (0, 12)
            or (
                {{ months_apart("loans.last_month", "portfolios.last_panel_month") }} <= 12
                and (
                    loans.has_blanks or loans.has_defaulted
                    or coalesce(months.credit_limit, months.collateral_value, months.current_ltv) is not null
                    or months.rating is not null or months.maturity_date is not null
                )
            )
        )
),

filled as (
    select
        portfolio,
        loan_id,
        month_number,
        months.drivers,
        outlooks.is_in_default,
        outlooks.months_to_default,
        {%- for name, value in {
            "balance": "months.balance",
            "interest_rate": "months.interest_rate",
            "credit_limit": "months.credit_limit",
            "days_past_due": "months.days_past_due",
            "rating": "months.rating",
            "maturity_number": "months.maturity_number",
            "revalued_at": "months.revalued_at",
            "revalued_number": "case when months.revalued_at is not null then month_number end",
            "last_default_number": "case when outlooks.is_in_default then month_number end",
        }.items() %}
            {{ last_known(value, "portfolio, loan_id", "month_number") }} as {{ name }},
        {%- endfor %}
        (lag(months.balance) over loan) - months.balance as last_fall,
        lead(month_number) over loan as next_number,
        lead(months.balance) over loan as next_balance,
        lead(months.days_past_due) over loan as next_days
    from months
    left join {{ ref("int_default_outlooks") }} as outlooks using (portfolio, loan_id, month_number)
    where not coalesce(outlooks.is_gone, false)
    window loan as (partition by portfolio, loan_id order by month_number)
),

described as (
    select
        portfolio,
        loan_id,
        loans.segment,
        cast(filled.month_number as integer) as month_number,
        filled.balance,
        filled.next_balance,
        coalesce(filled.interest_rate, loans.interest_rate) as interest_rate,
        filled.credit_limit,
        filled.days_past_due,
        filled.rating as stated_rating,
        filled.drivers as monthly_drivers,
        filled.revalued_at,
        filled.revalued_number,
        filled.last_default_number,
        coalesce(filled.maturity_number, loans.maturity_number) as maturity_number,
        loans.is_revolving,
        loans.ends_at_date,
        coalesce(
            case when loans.is_revolving then filled.credit_limit end, greatest(loans.first_balance, filled.balance)
        ) as size,
        filled.last_fall,
        filled.next_number,
        filled.next_days,
        coalesce(filled.months_to_default <= coalesce(filled.next_number - filled.month_number, 12), false)
            as will_default,
        loans.closure,
        portfolios.step_months,
        portfolios.calibration is not null as is_calibrated,
        {{ month_number("portfolios.last_panel_month") }} as final_number
    from filled
    inner join {{ ref("int_panel_loans") }} as loans using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where
        not coalesce(filled.is_in_default, false)
        and (
            portfolios.calibration is null
            or {{ month_number("portfolios.last_panel_month") }} - filled.month_number in (0, 12)
        )
)

select
    portfolio,
    loan_id,
    segment,
    month_number,
    balance,
    next_balance,
    interest_rate,
    credit_limit,
    days_past_due,
    stated_rating,
    monthly_drivers,
    revalued_at,
    revalued_number,
    last_default_number,
    maturity_number,
    is_revolving,
    ends_at_date,
    size,
    coalesce(balance, 1) > 0 or (is_revolving and coalesce(credit_limit, 1) > 0) as is_at_risk,
    {{ arrears_bucket("days_past_due") }} as bucket,
    -- 0 is before the last payment, 1 the period in which it is due, 2 the period after, and 3 any later one.
    case
        when not ends_at_date then 0
        when maturity_number - month_number <= -step_months then 3
        when maturity_number <= month_number then 2
        when maturity_number - month_number <= step_months then 1
        when is_revolving then 0
        when balance <= 1.5 * last_fall and (maturity_number is null or balance <= 0.15 * size) then 1
        else 0
    end as phase,
    case
        when month_number = final_number or is_calibrated then null
        when will_default then 'default'
        when next_number is not null and (is_revolving or coalesce(next_balance > 0 or balance <= 0, true)) then 'stays'
        when next_number is null and closure in ('sold', 'removed') then 'censored'
        when next_number is null and closure is null then 'vanished'
        else 'gone'
    end as outcome,
    case
        when next_number is not null and not will_default
            then {{ arrears_bucket("coalesce(next_days, days_past_due)") }}
        else 0
    end as next_bucket,
    cast(floor((final_number - month_number - 1) / 12) as integer) as years_back
from described
