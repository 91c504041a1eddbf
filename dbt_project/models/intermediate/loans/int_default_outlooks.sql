-- Up to each defaulted loan's closure: whether a month is within an episode, and when the loan next defaults.
-- Months before the first default are here only if `int_default_loan_months` has them.
select
    loans.portfolio,
    loans.loan_id,
    months.month_number,
    episodes.loan_id is not null and (months.month < episodes.end_month or episodes.outcome = 'open') as is_in_episode,
    min(case when months.is_default_month then months.month_number end) over later as next_default_number,
    min(case when months.month = episodes.default_month then months.month_number end) over later as next_episode_number
from {{ ref("int_default_loan_months") }} as months
inner join {{ ref("int_defaulted_loans") }} as loans on months.loan_number = loans.loan_number
left join {{ ref("int_panel_episodes") }} as episodes
    on months.loan_number = episodes.loan_number and months.month between episodes.default_month and episodes.end_month
where not months.is_after_closure
window later as (
    partition by months.loan_number order by months.month_number desc
    rows between unbounded preceding and 1 preceding
)
