with samples as (
    select
        portfolio,
        model,
        split,
        count(*) as sample_size,
        {{ error_scores("realised_lgd", "predicted_lgd") }},
        {{ error_scores("realised_lgd", "calibrated_lgd", "calibrated_") }},
        count(*) filter (where is_mature) as mature_sample_size,
        1 - sum(predicted_lgd) filter (where is_mature) / nullif(sum(realised_lgd) filter (where is_mature), 0)
            as mature_loss_shortfall,
        sqrt(count(*)) * avg(realised_lgd - predicted_lgd)
        / nullif(round(stddev_samp(realised_lgd - predicted_lgd), 14), 0) as t_statistic
    from {{ ref("int_lgd_predictions") }}
    where realised_lgd is not null
    group by portfolio, model, split
),

tested as (
    {{ with_t_test("samples") }}
),

concordance as (
    {{ python_output(ref("fit_lgd_models"), "concordance") }}
),

estimated as (
    select
        portfolio,
        model,
        split,
        tested.sample_size,
        tested.mae,
        tested.rmse,
        tested.loss_shortfall,
        concordance.c_index,
        bands.gauc,
        bands.stability_index,
        tested.t_statistic,
        tested.both_tails as p_value,
        tested.mature_sample_size,
        tested.mature_loss_shortfall,
        tested.calibrated_mae,
        tested.calibrated_rmse,
        tested.calibrated_loss_shortfall,
        tested.rmse < 0.99 * min(tested.rmse) filter (where model = 'mean') over (partition by portfolio, split)
            as beats_mean
    from tested
    inner join concordance using (portfolio, model, split)
    inner join {{ ref("int_lgd_band_scores") }} as bands using (portfolio, model, split)
    order by portfolio, split, tested.rmse
)

{{ approved_or("estimated") }}
