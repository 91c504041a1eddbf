{{ config(materialized="fresh_view") }}

-- Only what the loan-level models and the network read, so that another setting does not have them fitted again.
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
