with fits as (
    select portfolio, cast(null as integer) as origin_number, parameters from {{ ref("par_projection") }}
    union all
    select portfolio, origin_number, parameters from {{ ref("int_backtest_parameters") }}
),

segments as (
    select
        portfolio,
        origin_number,
        unnest(json_keys(parameters, '$.segments')) as segment,
        unnest(json_extract(parameters, '$.segments.*')) as fit
    from fits
)

select
    portfolio,
    origin_number,
    segment,
    cast(fit ->> '$.transitions.states[0].trouble.score.shared_spread' as double) as shared_spread
from segments
