-- The rows of defaulted loans that value the collateral, or have a rating or monthly drivers, before default too.
select
    loans.loan_number,
    cast({{ month_number("months.month") }} as integer) as month_number,
    {{ stated_collateral("months") }} as collateral_value,
    months.rating,
    months.drivers
from {{ ref("int_history_months") }} as months
inner join {{ ref("int_defaulted_loans") }} as loans using (portfolio, loan_id)
where
    months.month <= loans.as_of_month
    and (
        months.collateral_value is not null or months.current_ltv is not null or months.rating is not null
        or months.drivers is not null
    )
