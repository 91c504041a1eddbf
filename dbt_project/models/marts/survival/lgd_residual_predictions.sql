with predictions as (
    {{ python_output(ref("fit_lgd_models"), "residuals_now") }}
)

select
    episodes.portfolio,
    episodes.loan_id,
    episodes.episode_number,
    episodes.segment,
    multistate.months_in_default,
    case when episodes.rules = 'study' then forest.lgd else multistate.lgd end as residual_lgd,
    multistate.cure_probability,
    multistate.months_to_resolution,
    multistate.lgd as multistate_residual_lgd,
    forest.lgd as formula_residual_lgd
from {{ ref("int_multistate_outlooks") }} as multistate
left join predictions as forest on multistate.episode_id = forest.episode_id and forest.model = 'forest'
inner join {{ ref("int_episodes") }} as episodes on multistate.episode_id = episodes.episode_id
order by episodes.episode_id
