-- The spans between a cure and the loan's next default. Paragraph 101 may put one inside an episode.
with defaults as (
    select runs.loan_number, runs.first_number, runs.cure_number
    from {{ ref("int_default_runs") }} as runs
    inner join {{ ref("int_defaulted_loans") }} as loans on runs.loan_number = loans.loan_number
    where loans.default_basis <> 'register'

    union all

    select
        loans.loan_number,
        {{ month_number("register.default_month") }} as first_number,
        case when register.outcome = 'cured' then {{ month_number("register.end_month") }} end as cure_number
    from {{ ref("int_register") }} as register
    inner join {{ ref("int_defaulted_loans") }} as loans using (portfolio, loan_id)
),

followed as (
    select
        loan_number,
        cure_number,
        lead(first_number) over (partition by loan_number order by first_number) as relapse_number
    from defaults
)

select * from followed
where cure_number < relapse_number
