-- The default months of each panel episode, and the cure that ends it, if one does.
with months as (
    select
        months.portfolio,
        months.loan_id,
        months.month_number,
        months.is_default_month,
        months.is_clean_month,
        portfolios.cure_months,
        portfolios.redefault_months,
        sum(case when months.is_default_month then 1 else 0 end) over so_far as defaults_so_far,
        -- Constant along consecutive calendar months that are all clean.
        months.month_number - sum(case when months.is_clean_month then 1 else 0 end) over so_far as clean_run
    from {{ ref("int_default_loan_months") }} as months
    inner join {{ ref("int_portfolios") }} as portfolios on months.portfolio = portfolios.portfolio
    where not months.is_after_closure
    window so_far as (
        partition by months.portfolio, months.loan_id order by months.month_number
        rows between unbounded preceding and current row
    )
),

long_clean_runs as (
    select
        portfolio,
        loan_id,
        defaults_so_far,
        min(month_number) + cure_months - 1 as cure_number
    from months
    where is_clean_month
    group by portfolio, loan_id, defaults_so_far, clean_run, cure_months
    having count(*) >= cure_months
),

cures as (
    select
        portfolio,
        loan_id,
        defaults_so_far,
        min(cure_number) as cure_number
    from long_clean_runs
    group by portfolio, loan_id, defaults_so_far
),

-- Paragraph 101: a default soon after a cure continues the same episode.
default_months as (
    select
        portfolio,
        loan_id,
        months.month_number,
        cures.cure_number,
        defaults_so_far = 1 or months.month_number - lag(cures.cure_number) over (
            partition by portfolio, loan_id order by months.month_number
        ) >= months.redefault_months as is_start
    from months
    left join cures using (portfolio, loan_id, defaults_so_far)
    where months.is_default_month
),

numbered as (
    select
        *,
        sum(case when is_start then 1 else 0 end) over (
            partition by portfolio, loan_id order by month_number
        ) as episode_number
    from default_months
)

select
    portfolio,
    loan_id,
    cast(episode_number as integer) as episode_number,
    min(month_number) as default_number,
    case when max(cure_number) > max(month_number) then max(cure_number) end as cure_number
from numbered
group by portfolio, loan_id, episode_number
