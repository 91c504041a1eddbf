with modified as (
    select distinct episodes.episode_id
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_default_loan_months") }} as months using (loan_number)
    where months.is_modified and months.month_number between episodes.default_number and episodes.end_number
)

select
    episodes.portfolio,
    episodes.entity,
    cast(year(episodes.default_month) as integer) as default_year,
    episodes.episode_id,
    portfolios.max_workout_months,
    case
        when episodes.outcome in ('open', 'liquidated') then episodes.outcome
        when episodes.outcome = 'sold' then 'liquidated'
        when modified.episode_id is not null then 'restructured'
        else 'other'
    end as termination
from {{ ref("int_episode_losses") }} as episodes
inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
left join modified on episodes.episode_id = modified.episode_id
where episodes.exclusion_reason is null
