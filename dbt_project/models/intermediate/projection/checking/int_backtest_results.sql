-- A default's loss is as it is known today, with open workouts completed.
with projected as (
    {{ python_output(ref("backtest_projection"), "loans") }}
),

losses as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.default_number,
        episodes.ead,
        completed.lgd,
        completed.is_resolved
    from {{ ref("int_completed_episodes") }} as completed
    inner join {{ ref("int_pools") }} as pools on completed.pool_id = pools.pool_id
    inner join {{ ref("int_episodes") }} as episodes on completed.episode_id = episodes.episode_id
    where pools.is_segment and pools.vintage = 'current'
),

joined as (
    select
        loans.portfolio,
        loans.origin_number,
        loans.segment,
        loans.rating,
        loans.bucket,
        loans.origin_number - loans.origination_number as age,
        loans.is_revolving,
        loans.balance,
        loans.size,
        loans.months_left,
        loans.horizon_months as longest_horizon,
        projected.*,
        coalesce(loans.sold_after >= projected.horizon_months, true) as is_followed,
        coalesce(loans.last_performing_month < projected.horizon_months, false) as has_defaulted,
        case
            when not has_defaulted then 0
            when losses.default_number > loans.origin_number then losses.ead
            else loans.last_performing_balance
        end as actual_exposure,
        case when has_defaulted then losses.lgd end as actual_lgd,
        has_defaulted and not losses.is_resolved as is_still_open,
        case
            when has_defaulted then 0
            when projected.horizon_months = loans.horizon_months then greatest(loans.balance_at_horizon, 0)
            else greatest(loans.balance_after_a_year, 0)
        end as actual_balance
    from {{ ref("int_backtest_loans") }} as loans
    inner join projected on loans.loan_key = projected.loan_key
    asof left join losses
        on
            loans.portfolio = losses.portfolio and loans.loan_id = losses.loan_id
            and loans.origin_number + loans.last_performing_month + 12 >= losses.default_number
)

-- A default whose loss is unknown takes the mean of the others.
select
    *,
    case
        when not has_defaulted then 0
        else
            actual_exposure * coalesce(
                actual_lgd,
                sum(actual_lgd * actual_exposure) over others
                / nullif(sum(actual_exposure) filter (where actual_lgd is not null) over others, 0)
            )
    end as actual_loss
from joined
window others as (partition by portfolio, origin_number, segment, horizon_months)
