with readings as (
    {{ python_output(ref("fit_lgd_models"), "horizons", {
        "episode_id": "bigint", "model": "varchar", "strategy": "varchar", "parameter": "double", "lgd": "double",
    }) }}
)

select
    episodes.portfolio,
    readings.model,
    readings.strategy,
    readings.parameter,
    {{ error_scores("episodes.realised_lgd", "readings.lgd") }}
from readings
inner join {{ ref("int_episode_losses") }} as episodes on readings.episode_id = episodes.episode_id
group by all
order by all
