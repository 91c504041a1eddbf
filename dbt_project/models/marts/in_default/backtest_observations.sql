-- Workouts that closed after the prior vintage's cut-off, beside the estimates made at that cut-off.
select
    episodes.portfolio,
    episodes.segment,
    episodes.loan_id,
    episodes.episode_number,
    months.months_in_default,
    pools.cutoff_month as estimated_at,
    greatest(months.residual_lgd, 0) as realised_lgd,
    curves.elbe,
    curves.lgd_in_default
from {{ ref("int_episode_losses") }} as episodes
inner join {{ ref("int_pools") }} as pools
    on episodes.portfolio = pools.portfolio and episodes.segment = pools.segment and pools.vintage = 'prior'
inner join {{ ref("int_episode_months") }} as months on episodes.episode_id = months.episode_id
inner join {{ ref("int_eba_curves") }} as curves
    on
        pools.pool_id = curves.pool_id
        and least(months.months_in_default, pools.max_workout_months) = curves.months_in_default
where
    episodes.realised_lgd is not null
    and episodes.end_month > pools.cutoff_month
    and months.months_in_default in (0, 12, 36, 60, 84)
    and months.residual_lgd is not null
    and curves.elbe is not null
order by all
