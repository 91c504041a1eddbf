-- One register for each history, as it stood at the as-of month.
with known as (
    select
        defaults.*,
        portfolios.as_of_month,
        coalesce(members.history_id, defaults.loan_id) as history_id,
        coalesce(members.depth, 0) as depth,
        coalesce(members.share, 1) as share,
        -- An end that is dated after the as-of month has not happened yet.
        coalesce(defaults.end_date <= portfolios.as_of_month, false) as has_ended,
        coalesce(
            defaults.outcome in ('repaid', 'removed')
            and {{ months_apart("members.hand_over_month", "defaults.end_date") }} <= 3,
            false
        ) as is_handed_over
    from {{ ref("defaults") }} as defaults
    inner join {{ ref("int_portfolios") }} as portfolios on defaults.portfolio = portfolios.portfolio
    left join {{ ref("int_history_members") }} as members
        on defaults.portfolio = members.portfolio and defaults.loan_id = members.loan_id
    where defaults.default_date <= portfolios.as_of_month
)

select
    portfolio,
    history_id as loan_id,
    row_number() over (partition by portfolio, history_id order by default_date, depth) as position,
    default_date as default_month,
    ead * share as ead,
    interest_rate,
    case when has_ended then end_date else as_of_month end as end_month,
    -- Paragraph 136: the debt lives on under its new id, so it has not been repaid.
    case when not has_ended then 'open' when is_handed_over then 'cured' else outcome end as outcome,
    case
        when has_ended and (outcome = 'cured' or (is_handed_over and closing_balance > 0)) then closing_balance * share
    end as closing_balance
from known
