-- Each unbroken run of default months in a panel, and the cure that follows it, if one comes before the next run.
with months as (
    select
        loan_number,
        month_number,
        case
            when months.is_default_month or obligors.is_obligor_in_default then 1
            when months.is_clean_month then 0
            else -1
        end as status,
        months.is_modified,
        obligors.is_obligor_restructured
    from {{ ref("int_default_loan_months") }} as months
    left join {{ ref("int_obligor_defaults") }} as obligors using (loan_number, month_number)
    where not months.is_after_closure
),

compared as (
    select
        loan_number,
        month_number,
        status,
        lag(status) over loan as previous_status,
        lag(month_number) over loan as previous_number,
        -- A flag that is true on the first row starts no clock.
        coalesce(is_obligor_restructured or (is_modified and not lag(is_modified) over loan), false) as is_restructured
    from months
    window loan as (partition by loan_number order by month_number)
),

-- Only the rows at which something changes are kept. A missing snapshot restarts the count.
changes as (
    select
        compared.*,
        loans.step_months,
        loans.months_to_cure - 1 as probation,
        loans.months_to_cure_restructured as longer_probation,
        {{ month_number("coalesce(loans.closure_month, loans.last_month)") }} as final_number,
        compared.previous_status is null or compared.previous_status <> compared.status
        or compared.month_number - compared.previous_number > loans.step_months as starts_run
    from compared
    inner join {{ ref("int_defaulted_loans") }} as loans on compared.loan_number = loans.loan_number
),

stretches as (
    select
        loan_number,
        status,
        step_months,
        month_number as first_number,
        coalesce(lead(previous_number) over loan, final_number) as last_number,
        max(case when starts_run and status = 1 then month_number end) over loan as default_number,
        -- EBA/GL/2016/07, paragraphs 71 and 72.
        greatest(
            month_number,
            (max(case when starts_run then month_number end) over loan) + probation,
            (max(case when is_restructured then month_number end) over loan) + longer_probation
        ) as due_number
    from changes
    where starts_run or is_restructured
    window loan as (partition by loan_number order by month_number)
)

select
    loan_number,
    default_number as first_number,
    cast(max(case when status = 1 then last_number end) as integer) as last_number,
    cast(min(
        case
            when status = 0 and due_number <= last_number
                then least(first_number + step_months * ceil((due_number - first_number) / step_months), last_number)
        end
    ) as integer) as cure_number
from stretches
where default_number is not null
group by loan_number, default_number
