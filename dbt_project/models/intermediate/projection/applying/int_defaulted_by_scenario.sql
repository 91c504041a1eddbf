-- The projection gives their level, unless `provision_model` is written or it has no fit: then a scenario only moves
-- them from their ELBE, within the bounds of a loss.
with projected as (
    {{ python_output(ref("apply_projection"), "defaulted") }}
),

-- The projection has models at a few ages. The segment's curve takes each loan from the nearest to its own.
aged as (
    select
        projected.*,
        case
            when
                greatest(projected.lgd, loans.segment_elbe, at_model.elbe) < 1
                and least(loans.segment_elbe, at_model.elbe) > 0
                then {{ shifted_rate(
                    "projected.lgd", "(" ~ logit("loans.segment_elbe") ~ " - " ~ logit("at_model.elbe") ~ ")"
                ) }}
            else {{ at_least("projected.lgd + loans.segment_elbe - at_model.elbe", 0) }}
        end as aged_lgd
    from projected
    inner join {{ ref("int_open_episodes") }} as loans on projected.episode_id = loans.episode_id
    left join {{ ref("in_default_curves") }} as at_model
        on
            loans.portfolio = at_model.portfolio and loans.segment = at_model.segment and at_model.method = 'eba'
            and projected.model_age = at_model.months_in_default
),

moved as (
    select
        loans.portfolio,
        loans.segment,
        loans.loan_id,
        loans.months_in_default,
        loans.balance,
        loans.written_off,
        links.scenario,
        links.is_known,
        coalesce(modelled.elbe, loans.curve_elbe) as provision_elbe,
        case when loans.reliability = 'by_rule' then provision_elbe else aged.aged_lgd end as modelled_lgd,
        not (portfolios.names_provision_model or links.is_earlier) and modelled_lgd is not null as follows_projection,
        case
            when not links.is_known then null
            when follows_projection or loans.reliability = 'by_rule' then modelled_lgd
            else provision_elbe + {{ bounded_shift("coalesce(aged.lgd - aged.base_lgd, 0)", "provision_elbe") }}
        end as elbe,
        aged.lgd <> aged.base_lgd as is_moved
    from {{ ref("int_open_episodes") }} as loans
    inner join {{ ref("int_portfolios") }} as portfolios on loans.portfolio = portfolios.portfolio
    left join {{ ref("int_model_provisions") }} as modelled on loans.episode_id = modelled.episode_id
    inner join {{ ref("int_scenario_links") }} as links
        on loans.portfolio = links.portfolio and loans.segment = links.segment
    left join aged on loans.episode_id = aged.episode_id and links.scenario = aged.scenario
),

fitted as (
    select
        moved.*,
        coalesce(ratios.recovery_ratio, 1) as recovery_ratio,
        coalesce(ratios.ratio_with_costs, ratios.recovery_ratio, 1) as ratio_with_costs,
        {{ at_least("1 - (1 - moved.elbe) * coalesce(ratios.recovery_ratio, 1)", 0) }} as fitted_lgd,
        {{ expected_loss("fitted_lgd", "moved.balance", "moved.written_off") }} as fitted_ecl
    from moved
    asof left join {{ ref("par_contract_recoveries") }} as ratios
        on
            moved.portfolio = ratios.portfolio and moved.segment = ratios.segment
            and moved.months_in_default >= ratios.months_in_default
)

select
    fitted.*,
    own.lgd_level,
    own.ead_level,
    coalesce(own.lgd_level, own.ead_level) is not null as is_own,
    coalesce(own.lgd_first, fitted.fitted_lgd) as lgd,
    coalesce(own.ead_first, fitted.balance) as ead,
    case when is_own then lgd * ead else fitted.fitted_ecl end as ecl,
    case when is_own then ecl else {{ expected_loss("fitted.elbe", "fitted.balance", "fitted.written_off") }} end
        as expected_loss
from fitted
left join {{ ref("int_own_choices") }} as own
    on fitted.portfolio = own.portfolio and fitted.loan_id = own.loan_id and fitted.scenario = own.scenario
