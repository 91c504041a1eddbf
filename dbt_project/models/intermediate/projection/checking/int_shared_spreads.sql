-- How far a year's level of trouble lies from what the economy and the loans explain, in log odds, by today's fit.
with segments as (
    select portfolio, unnest(json_keys(parameters, '$.segments')) as segment, unnest(json_extract(parameters, '$.segments.*')) as fit
    from {{ ref("par_projection") }}
)

select portfolio, segment, cast(fit ->> '$.transitions.states[0].trouble.score.shared_spread' as double) as shared_spread
from segments
