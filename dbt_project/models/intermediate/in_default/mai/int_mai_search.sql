with differences as (
    select
        pool_id,
        percentile,
        -- Rounding keeps floating-point noise from counting as a shortfall or breaking a tie.
        round(estimation_percentile - downturn_median, 12) as difference
    from {{ ref("int_mai_percentiles") }}
),

errors as (
    select
        pool_id,
        percentile,
        sqrt(avg(difference * difference)) as rmse,
        coalesce(sqrt(avg(difference * difference) filter (where difference < 0)), 0) as rmse_negative
    from differences
    where difference is not null
    group by pool_id, percentile
)

select
    *,
    rmse + rmse_negative as mai,
    row_number() over (partition by pool_id order by round(rmse + rmse_negative, 10), percentile) = 1 as is_chosen
from errors
