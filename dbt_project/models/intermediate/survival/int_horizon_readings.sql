with readings as (
    {{ python_output(ref("fit_lgd_models"), "horizons") }}
)

select readings.*, episodes.portfolio, episodes.realised_lgd
from readings
inner join {{ ref("int_episode_losses") }} as episodes on readings.episode_id = episodes.episode_id
