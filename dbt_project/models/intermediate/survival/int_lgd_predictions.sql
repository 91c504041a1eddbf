with predictions as (
    {{ python_output(ref("fit_lgd_models"), "predictions") }}
)

select
    predictions.*,
    members.portfolio,
    members.is_mature,
    members.lgd as realised_lgd
from predictions
inner join {{ ref("int_model_episodes") }} as members
    on
        predictions.episode_id = members.episode_id
        and (predictions.split = 'out_of_time') = (members.design = 'by_time')
