with estimated as (
    select
        portfolio,
        model,
        strategy,
        parameter,
        {{ error_scores("realised_lgd", "lgd") }}
    from {{ ref("int_horizon_readings") }}
    group by all
    order by all
)

{{ approved_or("estimated") }}
