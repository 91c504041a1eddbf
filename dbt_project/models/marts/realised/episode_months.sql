select
    episodes.portfolio,
    episodes.loan_id,
    episodes.episode_number,
    {{ add_months("episodes.default_month", "months.months_in_default") }} as month,
    months.months_in_default,
    months.days_past_due,
    months.balance,
    case when episodes.exclusion_reason is null then months.residual_lgd end as residual_lgd,
    months.written_off
from {{ ref("int_episode_months") }} as months
inner join {{ ref("int_episode_losses") }} as episodes on months.episode_id = episodes.episode_id
order by months.episode_id, months.months_in_default
