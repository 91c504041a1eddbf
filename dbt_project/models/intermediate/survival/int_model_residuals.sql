select
    episode_id,
    months_in_default as month,
    residual_lgd
from {{ ref("int_episode_months") }}
where
    residual_lgd is not null
    and months_in_default in (0, 3, 6, 12, 24, 36, 60)
    and episode_id in (select members.episode_id from {{ ref("int_model_episodes") }} as members)
