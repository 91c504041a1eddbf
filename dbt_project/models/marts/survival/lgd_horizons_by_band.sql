-- Figure 5.8 of the study, on the twelve bands of the other scores.
with readings as (
    select *, cast({{ lgd_band("realised_lgd") }} as integer) as band from {{ ref("int_horizon_readings") }}
),

estimated as (
    select
        portfolio,
        model,
        strategy,
        band,
        case when band = 1 then 0.05 when band > 1 then (band - 1) / 10 end as lgd_from,
        case when band = 0 then 0.05 when band < 11 then band / 10 end as lgd_below,
        count(*) as sample_size,
        avg(realised_lgd) as realised_lgd,
        avg(lgd) as predicted_lgd,
        avg(abs(realised_lgd - lgd)) as mae,
        sqrt(avg(power(realised_lgd - lgd, 2))) as rmse
    from readings
    group by portfolio, model, strategy, band
    order by all
)

{{ approved_or("estimated") }}
