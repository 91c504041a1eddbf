-- The network's scenario curve less its base curve, where it has beaten the mean curve. Entities weigh by EAD.
with entities as (
    select portfolio, entity, sum(ead) as ead
    from {{ ref("int_episode_losses") }}
    where exclusion_reason is null
    group by portfolio, entity
)

select
    portfolio,
    stressed.scenario,
    default_year,
    months_in_default,
    weighted_avg(stressed.elbe - base.elbe, entities.ead) as shift
from {{ ref("int_network_curves") }} as stressed
inner join {{ ref("int_network_curves") }} as base using (portfolio, entity, default_year, months_in_default)
inner join entities using (portfolio, entity)
inner join {{ ref("elbe_network_scores") }} as scores using (portfolio)
where
    base.scenario = 'base' and stressed.scenario <> 'base'
    and scores.is_used and scores.split = 'leave_one_year_out' and scores.mse_ratio < 1
group by portfolio, stressed.scenario, default_year, months_in_default
