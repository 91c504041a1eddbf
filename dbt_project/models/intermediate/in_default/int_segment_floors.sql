-- Each loan of today's book has its own floor again.
with episodes as (
    select portfolio, episodes.segment, episodes.ead, loans.own_class, loans.collateral_type, loans.collateral_value
    from {{ ref("int_episodes") }} as episodes
    left join {{ ref("int_default_drivers") }} as loans using (portfolio, loan_id, episode_number)
)

select
    floors.portfolio,
    coalesce(floors.segment, '(all)') as segment,
    round({{ complete_sum("floors.lgd_floor") }} / count(*), 12) as input_floor
from ({{ with_lgd_floors("episodes", "loans.ead") }}) as floors
group by floors.portfolio, rollup(floors.segment)
-- A total is made of its segments' floored figures, unless one floor holds for them all.
having floors.segment is not null or min(floors.lgd_floor) = max(floors.lgd_floor)
