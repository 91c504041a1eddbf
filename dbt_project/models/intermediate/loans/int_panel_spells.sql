-- The first default month of each panel episode, and the cure that ends it, if one does.
with months as (
    select
        loan_number,
        month_number,
        is_default_month,
        -- Constant along consecutive calendar months of one kind.
        month_number - row_number() over (partition by loan_number, is_default_month order by month_number) as run
    from {{ ref("int_default_loan_months") }}
    where not is_after_closure and (is_default_month or is_clean_month)
),

runs as (
    select
        loan_number,
        is_default_month,
        min(month_number) as first_number,
        count(*) as run_months
    from months
    group by loan_number, is_default_month, run
),

-- A run of default months is cured by the next run, once clean ones too short to cure are set aside.
followed as (
    select
        runs.*,
        loans.redefault_months,
        lead(case when not runs.is_default_month then runs.first_number + loans.cure_months - 1 end) over (
            partition by runs.loan_number order by runs.first_number
        ) as cure_number
    from runs
    inner join {{ ref("int_defaulted_loans") }} as loans on runs.loan_number = loans.loan_number
    where runs.is_default_month or runs.run_months >= loans.cure_months
),

-- Paragraph 101: a default soon after a cure continues the same episode.
default_runs as (
    select
        loan_number,
        first_number,
        cure_number,
        row_number() over loan = 1 or first_number - lag(cure_number) over loan >= redefault_months as is_start
    from followed
    where is_default_month
    window loan as (partition by loan_number order by first_number)
),

numbered as (
    select
        *,
        sum(case when is_start then 1 else 0 end) over (
            partition by loan_number order by first_number
        ) as episode_number
    from default_runs
)

select
    loan_number,
    cast(episode_number as integer) as episode_number,
    min(first_number) as default_number,
    case when max(cure_number) > max(first_number) then max(cure_number) end as cure_number
from numbered
group by loan_number, episode_number
