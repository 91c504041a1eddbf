{{ config(meta={"remedy": "Check these loans' last rows, and `exposure_class`."}) }}

-- Once, and on the balance of its last month.
with episodes as (
    select
        portfolio,
        loan_id,
        episode_number,
        {{ at_least("months.balance", 0) }} as balance
    from {{ ref("default_episodes") }} as episodes
    left join {{ ref("episode_months") }} as months using (portfolio, loan_id, episode_number)
    where episodes.outcome = 'open' and coalesce(months.month = episodes.end_month, true)
)

select portfolio, loan_id, episode_number
from episodes
full join {{ ref("defaulted_exposures") }} as exposures using (portfolio, loan_id, episode_number)
group by all
having
    count(episodes.loan_id) <> 1 or count(exposures.loan_id) <> 1
    or bool_or(episodes.balance is distinct from exposures.balance)
