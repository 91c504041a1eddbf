select
    portfolio,
    model,
    strategy,
    parameter,
    {{ error_scores("realised_lgd", "lgd") }}
from {{ ref("int_horizon_readings") }}
group by all
order by all
