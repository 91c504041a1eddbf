with steps as (
    select
        portfolios.portfolio,
        portfolios.rules,
        steps.step,
        steps.exclusion_reason
    from {{ ref("int_portfolios") }} as portfolios
    inner join {{ ref("exclusion_steps") }} as steps on portfolios.rules = 'study' or not steps.is_study_only
),

counted as (
    select
        steps.*,
        count(episodes.episode_id) filter (where episodes.exclusion_reason = steps.exclusion_reason) as excluded,
        count(episodes.episode_id) as total
    from steps
    left join {{ ref("int_episode_losses") }} as episodes on steps.portfolio = episodes.portfolio
    group by all
)

select
    portfolio,
    rules,
    step,
    exclusion_reason,
    cast(total - sum(excluded) over so_far + excluded as bigint) as episodes_before,
    excluded as episodes_excluded,
    cast(total - sum(excluded) over so_far as bigint) as episodes_after
from counted
window so_far as (partition by portfolio order by step)
order by portfolio, step
