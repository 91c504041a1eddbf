-- The loans in default at the as-of month. One whose rows stopped early is still owed, and still ages.
{%- set age = months_apart("episodes.default_month", "portfolios.as_of_month")
    ~ " + coalesce(episodes.months_before_data, 0)" %}
select
    episodes.portfolio,
    episodes.loan_id,
    episodes.episode_number,
    episodes.entity,
    episodes.segment,
    episodes.default_month,
    episodes.is_stale,
    portfolios.as_of_month,
    {{ age }} as months_in_default,
    least({{ age }}, portfolios.max_workout_months) as curve_month,
    {{ at_least("months.balance", 0) }} as balance,
    months.written_off,
    case when portfolios.input_floors then floors.input_floor end as input_floor,
    portfolios.input_floors and floors.input_floor is null as lacks_exposure_class
from {{ ref("int_episodes") }} as episodes
inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
inner join {{ ref("int_episode_months") }} as months
    on episodes.episode_id = months.episode_id and episodes.duration_months = months.months_in_default
left join {{ source("landing", "exposure_classes") }} as classes
    on episodes.portfolio = classes.portfolio and episodes.segment = coalesce(classes.segment, episodes.segment)
left join {{ ref("input_floors") }} as floors on classes.exposure_class = floors.exposure_class
where episodes.outcome = 'open'
