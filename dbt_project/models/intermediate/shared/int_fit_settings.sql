{{ config(materialized="fresh_view") }}

-- Only these, so that a change to another setting does not have the models fitted again.
select
    portfolio,
    rules,
    max_workout_months,
    tuning,
    horizon_strategy,
    logit_threshold,
    forest_trees,
    network_training,
    seed
from {{ ref("int_portfolios") }}
