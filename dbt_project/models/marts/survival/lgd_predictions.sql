with predictions as (
    select * from {{ ref("int_lgd_predictions") }}
),

estimated as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.episode_number,
        episodes.segment,
        main.model,
        main.split,
        main.predicted_lgd,
        main.calibrated_lgd,
        later.predicted_lgd as out_of_time_lgd,
        main.realised_lgd,
        main.is_mature
    from predictions as main
    inner join {{ ref("int_episodes") }} as episodes on main.episode_id = episodes.episode_id
    left join predictions as later
        on main.episode_id = later.episode_id and main.model = later.model and later.split = 'out_of_time'
    where main.split <> 'out_of_time'
    order by main.episode_id, main.model
)

{{ approved_or("estimated") }}
