-- The first default month of each panel episode, and the cure that ends it, if one does.
with runs as (
    select
        loan_number,
        runs.first_number,
        case when coalesce(runs.cure_number < last_rows.emptied_number, true) then runs.cure_number end as cure_number,
        loans.redefault_months
    from {{ ref("int_default_runs") }} as runs
    inner join {{ ref("int_last_rows") }} as last_rows using (loan_number)
    inner join {{ ref("int_defaulted_loans") }} as loans using (loan_number)
    where coalesce(runs.first_number <= last_rows.emptied_number, true) and loans.default_basis <> 'register'
),

-- Paragraph 101: a default soon after a cure continues the same episode.
starts as (
    select
        *,
        row_number() over loan = 1 or first_number - lag(cure_number) over loan >= redefault_months as is_start
    from runs
    window loan as (partition by loan_number order by first_number)
),

numbered as (
    select
        *,
        sum(case when is_start then 1 else 0 end) over (
            partition by loan_number order by first_number
        ) as episode_number
    from starts
)

select
    loan_number,
    cast(episode_number as integer) as episode_number,
    min(first_number) as default_number,
    case when max(cure_number) > max(first_number) then max(cure_number) end as cure_number
from numbered
group by loan_number, episode_number
