{% set percentiles = range(50, 101, 2) | list %}
{% set shares = [] %}
{% for p in percentiles %}{% do shares.append(p / 100) %}{% endfor %}
with distributions as (
    select
        pool_id,
        months_in_default,
        quantile_cont(elbe, {{ shares }}) filter (where sample = 'estimation') as quantiles,
        median(elbe) filter (where sample = 'estimation') as estimation_median,
        median(elbe) filter (where sample = 'downturn') as downturn_median
    from {{ ref("int_mai_cohorts") }}
    where cohort <> '(all)'
    group by pool_id, months_in_default
)

select
    pool_id,
    months_in_default,
    unnest({{ percentiles }}) as percentile,
    unnest(quantiles) as estimation_percentile,
    estimation_median,
    downturn_median
from distributions
