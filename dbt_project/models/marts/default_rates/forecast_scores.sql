-- A model is compared with the random walk on the origins at which it could be fitted.
with errors as (
    select *, actual - forecast as error from {{ ref("forecast_backtests") }}
)

select
    series,
    own.model,
    horizon,
    sqrt(avg(own.error * own.error)) as rmse,
    avg(abs(own.error)) as mae,
    sqrt(avg(own.error * own.error) / nullif(avg(walk.error * walk.error), 0)) as rmse_ratio,
    avg(abs(own.error)) / nullif(avg(abs(walk.error)), 0) as mae_ratio,
    avg(cast(own.actual between own.lower_bound and own.upper_bound as integer)) as coverage,
    count(*) as origins
from errors as own
inner join errors as walk using (series, origin, horizon)
where walk.model = 'random_walk'
group by series, own.model, horizon
order by all
