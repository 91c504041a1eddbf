with predictions as (
    {{ python_output(ref("fit_lgd_models"), "residuals_then") }}
),

estimated as (
    select
        predictions.portfolio,
        predictions.model,
        months_in_default,
        count(*) as sample_size,
        {{ error_scores("months.residual_lgd", "predictions.lgd") }}
    from predictions
    inner join {{ ref("int_episode_months") }} as months using (episode_id, months_in_default)
    where months.residual_lgd is not null
    group by all
    order by all
)

{{ approved_or("estimated") }}
