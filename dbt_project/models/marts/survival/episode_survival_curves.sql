-- Figures 5.4 and 5.5 of the study.
with curves as (
    {{ python_output(ref("fit_lgd_models"), "episode_curves") }}
),

estimated as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.episode_number,
        model,
        curves.months_in_default,
        predictions.split,
        curves.unrecovered_share,
        curves.trees_lower_quartile,
        curves.trees_upper_quartile,
        predictions.predicted_lgd,
        predictions.realised_lgd
    from curves
    inner join {{ ref("int_lgd_predictions") }} as predictions using (episode_id, model)
    inner join {{ ref("int_episodes") }} as episodes using (episode_id)
    where predictions.split <> 'out_of_time'
    order by all
)

{{ approved_or("estimated") }}
