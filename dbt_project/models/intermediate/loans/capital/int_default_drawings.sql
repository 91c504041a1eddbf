with losses as (
    select episode_id, drawings_in_ead from {{ ref("int_episode_losses") }}
)

select
    portfolio,
    episodes.episode_id,
    episodes.segment,
    episodes.default_number,
    episodes.ead + coalesce(losses.drawings_in_ead, 0) as ead,
    {{ at_least("periods.balance", 0) }} as drawn,
    periods.credit_limit
from {{ ref("int_episodes") }} as episodes
inner join {{ ref("int_loan_periods") }} as periods using (portfolio, loan_id)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join losses on episodes.episode_id = losses.episode_id
where
    periods.is_revolving and periods.credit_limit > 0
    and episodes.default_number - periods.month_number between 12 and 11 + portfolios.step_months
