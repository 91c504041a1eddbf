with losses as (
    select * from {{ ref("loss_projections") }}
    where horizon_months = 24
),

base as (
    select * from losses
    where scenario = 'base'
),

-- Long histories show that a recession about doubles defaults, and seldom raises them by under a half.
effects as (
    select
        portfolio,
        segment,
        scenario,
        links.severity,
        links.is_extrapolated and not links.has_proxy as is_unseen,
        coalesce(own.defaults, base.defaults) / nullif(base.defaults, 0) as effect,
        coalesce(own.loss, base.loss) as loss
    from {{ ref("int_scenario_links") }} as links
    inner join losses as own using (portfolio, segment, scenario)
    inner join base using (portfolio, segment)
    where links.severity >= 0.25 and not links.has_own_estimates and base.defaults > 0
),

tails as (
    select
        pools.portfolio,
        pools.segment,
        curves.months_in_default,
        curves.unresolved_share,
        curves.unresolved_share * greatest(1 - curves.tail_lgd, 0) as recovery_at_risk
    from {{ ref("int_segment_curves") }} as curves
    inner join {{ ref("int_pools") }} as pools on curves.pool_id = pools.pool_id
    where pools.vintage = 'current'
),

with_fitted_lgd as (
    select * from {{ ref("loan_risks") }}
    where lgd_source = 'fitted'
),

workouts as (
    select
        portfolio,
        segment,
        sum(loans.ecl) as ecl,
        sum(
            tails.recovery_at_risk * case
                when loans.stage = 3 then loans.balance
                when loans.ecl = loans.ecl_12m then risks.defaulting_exposure_12m
                else risks.defaulting_exposure_lifetime
            end
        ) as at_risk
    from {{ ref("expected_credit_losses") }} as loans
    inner join {{ ref("int_weighted_risks") }} as risks using (portfolio, loan_id)
    left join {{ ref("int_open_episodes") }} as defaulted using (portfolio, segment, loan_id)
    inner join tails using (portfolio, segment)
    semi join with_fitted_lgd using (portfolio, loan_id)
    where tails.months_in_default = coalesce(defaulted.curve_month, 0)
    group by portfolio, segment
    having max(tails.unresolved_share) filter (where tails.months_in_default = 0) > 0.05
)

select
    portfolio,
    'scenario_effect_unfounded' as check_name,
    format('{}, {}: defaults {:+.0f}%', scenario, segment, 100 * (effect - 1)) as example,
    loss * abs(power(2, least(severity, 2)) / effect - 1) as exposure
from effects
where effect < power(1.3, least(severity, 2)) or (is_unseen and effect < power(1.7, least(severity, 2)))

union all

select
    portfolio,
    'ecl_rests_on_open_workouts',
    format(
        '{}: {:.0f} if they recover as the ended ones did, and {:.0f} if nothing',
        segment, round(ecl), round(ecl + at_risk)
    ),
    at_risk
from workouts
where at_risk > 0.05 * ecl
