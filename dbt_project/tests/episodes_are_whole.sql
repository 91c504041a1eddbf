{{ config(meta={"remedy": "Check these loans' rows and flows for extreme values."}) }}

-- An LGD is there exactly when it is due, follows from the published flows, and no episodes overlap.
with flows as (
    select
        portfolio,
        loan_id,
        episode_number,
        sum(amount * discount_factor) as present_value,
        sum(abs(amount)) as turnover
    from {{ ref("episode_cash_flows") }}
    group by all
)

select portfolio, loan_id, episode_number
from {{ ref("default_episodes") }} as episodes
left join flows using (portfolio, loan_id, episode_number)
window loan as (partition by portfolio, loan_id order by episodes.default_month)
qualify
    (episodes.realised_lgd is null) <> (episodes.outcome = 'open' or episodes.exclusion_reason is not null)
    or not isfinite(episodes.realised_lgd)
    or abs(
        episodes.ead
        - coalesce(flows.present_value, 0)
        - episodes.realised_lgd * (episodes.ead + episodes.drawings_in_ead)
    ) > 1e-9 * (abs(episodes.ead) + coalesce(flows.turnover, 0)) + 1e-6
    or episodes.end_month < episodes.default_month
    or episodes.default_month < lag(episodes.end_month) over loan
    or episode_number <> row_number() over loan
