with fitted as (
    {{ python_output(ref("fit_lgd_models"), "findings") }}
)

select * from fitted

union all

select portfolio, 'too_few_to_model', null from {{ ref("int_portfolios") }}
where portfolio not in (select scores.portfolio from {{ ref("lgd_model_scores") }} as scores)

union all

select portfolio, 'no_out_of_time_test', null from {{ ref("lgd_model_scores") }}
group by portfolio
having not bool_or(split = 'out_of_time')

union all

select portfolio, 'episodes_sampled', loan_id from {{ ref("int_model_splits") }}
where split = 'unsampled'

union all

select portfolio, 'no_better_than_mean', arg_min(model, rmse) from {{ ref("lgd_model_scores") }}
where split = 'test'
group by portfolio
having min(rmse) >= 0.99 * min(rmse) filter (where model = 'mean')

union all

select portfolio, 'hazards_not_proportional', term from {{ ref("lgd_coefficients") }}
where proportionality_p_value < 0.05
