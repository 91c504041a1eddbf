-- CRR 178(1): with `default_level: obligor`, the months in which any loan of a loan's obligor is in default or is
-- restructured.
with months as (
    select
        loans.portfolio,
        loans.obligor_id,
        months.loan_number,
        months.month_number,
        months.closure,
        -- A loan that stays on the file with nothing owed holds no other in default.
        months.is_default_month and (coalesce(months.balance > 0, true) or months.closure is not null) as is_in_default,
        months.is_modified and not lag(months.is_modified) over (
            partition by months.loan_number order by months.month_number
        ) as is_restructured
    from {{ ref("int_default_loan_months") }} as months
    inner join {{ ref("int_defaulted_loans") }} as loans on months.loan_number = loans.loan_number
    where loans.obligor_id is not null and not months.is_after_closure
)

select
    loan_number,
    month_number,
    -- A loan that leaves the book in that month is not drawn in.
    (bool_or(is_in_default) over obligor) and closure is null as is_obligor_in_default,
    bool_or(is_restructured) over obligor as is_obligor_restructured
from months
window obligor as (partition by portfolio, obligor_id, month_number)
