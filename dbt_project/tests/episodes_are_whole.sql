-- An LGD is there exactly when it is due, follows from the published flows, and no episodes overlap.
with flows as (
    select
        portfolio,
        loan_id,
        episode_number,
        sum(amount * discount_factor) as present_value
    from {{ ref("episode_cash_flows") }}
    group by all
)

select episodes.*
from {{ ref("default_episodes") }} as episodes
left join flows using (portfolio, loan_id, episode_number)
window loan as (partition by portfolio, loan_id order by episodes.default_month)
qualify
    (episodes.realised_lgd is null) <> (episodes.outcome = 'open' or episodes.exclusion_reason is not null)
    or not isfinite(episodes.realised_lgd)
    or abs((1 - episodes.realised_lgd) * episodes.ead - coalesce(flows.present_value, 0))
    > 1e-9 * (episodes.ead + episodes.recoveries + episodes.costs_and_drawings) + 1e-6
    or episodes.end_month < episodes.default_month
    or episodes.default_month < lag(episodes.end_month) over loan
    or episode_number <> row_number() over loan
