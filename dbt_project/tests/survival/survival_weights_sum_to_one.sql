select design, episode_id
from {{ ref("int_survival_rows") }}
group by design, episode_id
having abs(sum(weight) - 1) > 1e-9 or min(weight) <= 0
