-- `by_loan` is the 70/30 split. `by_time` trains on the first 70% of defaults, as they stood when the last of them
-- began, and tests on later defaults of other loans.
with splits as (
    select * from {{ ref("int_model_splits") }}
),

cutoffs as (
    select
        portfolio,
        quantile_disc(default_month, 0.7) as cutoff_month
    from splits
    where split <> 'unsampled'
    group by portfolio
),

designs as (
    select splits.*, 'by_loan' as design, portfolios.as_of_month as seen_until
    from splits
    inner join {{ ref("int_portfolios") }} as portfolios on splits.portfolio = portfolios.portfolio

    union all

    select
        splits.* replace (
            case when splits.default_month <= cutoffs.cutoff_month then 'train' else 'out_of_time' end as split
        ),
        'by_time' as design,
        case when splits.default_month <= cutoffs.cutoff_month then cutoffs.cutoff_month else portfolios.as_of_month end
            as seen_until
    from splits
    inner join cutoffs on splits.portfolio = cutoffs.portfolio
    inner join {{ ref("int_portfolios") }} as portfolios on splits.portfolio = portfolios.portfolio
    where splits.split <> 'unsampled'
    qualify
        splits.default_month <= cutoffs.cutoff_month
        or min(splits.default_month) over (partition by splits.portfolio, splits.loan_id) > cutoffs.cutoff_month
),

seen as (
    select
        designs.*,
        episodes.segment,
        episodes.entity,
        episodes.ead,
        episodes.discount_rate,
        episodes.outcome <> 'open' and episodes.end_month <= designs.seen_until as is_closed,
        case when is_closed then replace(episodes.outcome, 'sold', 'liquidated') else 'open' end as outcome,
        least(episodes.duration_months, {{ months_apart("episodes.default_month", "designs.seen_until") }}) as age,
        case when is_closed then episodes.realised_lgd end as lgd
    from designs
    inner join {{ ref("int_episode_losses") }} as episodes on designs.episode_id = episodes.episode_id
),

-- Until nearly all of a year's defaults have ended, the closed ones are mostly quick cures.
counted as (
    select
        *,
        avg(case when is_closed then 0 else 1 end) over (
            partition by portfolio, design, seen_until, year(default_month)
        ) <= 0.02 as is_mature,
        count(*) filter (where is_closed and split = 'train') over (partition by portfolio, design)
            as closed_in_training,
        row_number() over (
            partition by portfolio, design, is_closed, split = 'test' order by ead desc, episode_id asc
        ) as size_rank
    from seen
)

-- Past the sample's limit, only loans now in default are still predicted.
select
    counted.* exclude (closed_in_training, ead, size_rank),  -- noqa: RF02
    counted.closed_in_training >= portfolios.min_model_episodes as is_modelled,
    (counted.split = 'test' or not counted.is_closed) and counted.size_rank <= portfolios.max_curve_episodes
        as has_own_curve
from counted
inner join {{ ref("int_portfolios") }} as portfolios on counted.portfolio = portfolios.portfolio
where
    not (counted.split = 'unsampled' and counted.is_closed)
    and not (counted.split = 'out_of_time' and not counted.is_closed)
