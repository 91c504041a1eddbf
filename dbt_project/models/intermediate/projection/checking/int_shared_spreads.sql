with segments as (
    select
        portfolio,
        unnest(json_keys(parameters, '$.segments')) as segment,
        unnest(json_extract(parameters, '$.segments.*')) as fit
    from {{ ref("par_projection") }}
)

select
    portfolio,
    segment,
    cast(fit ->> '$.transitions.states[0].trouble.score.shared_spread' as double) as shared_spread
from segments
