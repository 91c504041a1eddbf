with cells as (
    select
        portfolio,
        model,
        split,
        {{ lgd_band("predicted_lgd") }} as predicted_band,
        {{ lgd_band("realised_lgd") }} as realised_band,
        count(*) as episodes
    from {{ ref("int_lgd_predictions") }}
    where realised_lgd is not null
    group by all
),

-- Somers' D of the realised band given the predicted one. A model that tells no pair apart has none.
ranking as (
    select
        portfolio,
        model,
        split,
        coalesce(
            sum(
                one.episodes * other.episodes
                * sign(one.predicted_band - other.predicted_band) * sign(one.realised_band - other.realised_band)
            ) / sum(one.episodes * other.episodes) filter (where one.predicted_band <> other.predicted_band),
            0
        ) as somers_d
    from cells as one
    inner join cells as other using (portfolio, model, split)
    group by portfolio, model, split
),

-- Half an episode in a band that only one side uses keeps the logarithm finite.
shares as (
    select
        portfolio,
        model,
        ranking.split,
        cells.predicted_band,
        coalesce(sum(cells.episodes) filter (where cells.split = ranking.split), 0.5) as own,
        coalesce(sum(cells.episodes) filter (where cells.split = 'train'), 0.5) as trained,
        own / sum(own) over (partition by portfolio, model, ranking.split) as own_share,
        trained / sum(trained) over (partition by portfolio, model, ranking.split) as trained_share
    from ranking
    inner join cells using (portfolio, model)
    where cells.split in (ranking.split, 'train')
    group by portfolio, model, ranking.split, cells.predicted_band
)

select
    portfolio,
    model,
    split,
    (ranking.somers_d + 1) / 2 as gauc,
    sum((shares.own_share - shares.trained_share) * ln(shares.own_share / shares.trained_share)) as stability_index
from ranking
inner join shares using (portfolio, model, split)
group by portfolio, model, split, ranking.somers_d
