-- Both follow from a hash of the loan's id, so no loan is on two sides, and a loan keeps its side from one month's
-- build to the next.
with episodes as (
    select
        episodes.*,
        portfolios.max_model_episodes,
        md5_number_lower(portfolios.seed || ':' || episodes.loan_id) as draw,
        bool_or(episodes.outcome = 'open') over (partition by episodes.portfolio, episodes.loan_id) as is_loan_open
    from {{ ref("int_episode_losses") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where episodes.exclusion_reason is null and portfolios.calibration is null
)

select
    episode_id,
    portfolio,
    loan_id,
    default_month,
    cast(draw // 10 % 5 as integer) as fold,
    case
        when rank() over (partition by portfolio order by draw) > max_model_episodes then 'unsampled'
        -- The study trains on every open episode. Beside only 70% of the closed ones, they overstate the loss.
        when draw % 10 < 7 or (rules = 'study' and is_loan_open) then 'train'
        when outcome = 'open' then 'unscored'
        else 'test'
    end as split
from episodes
