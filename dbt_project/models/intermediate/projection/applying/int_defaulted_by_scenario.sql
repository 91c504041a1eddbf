-- Loans in default under each scenario, before any judgement. ELBE moves from the provision, within a loss's bounds.
with projected as (
    {{ python_output(ref("apply_projection"), "defaulted") }}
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
        case when loans.reliability = 'by_rule' then provision_elbe else projected.lgd end as modelled_lgd,
        provision_elbe + case
            when not links.is_known then null
            when loans.reliability = 'by_rule' then 0
            else {{ bounded_shift("coalesce(projected.lgd - projected.base_lgd, 0)", "provision_elbe") }}
        end as elbe,
        projected.lgd <> projected.base_lgd as is_moved
    from {{ ref("int_open_episodes") }} as loans
    left join {{ ref("int_model_provisions") }} as modelled on loans.episode_id = modelled.episode_id
    inner join {{ ref("int_scenario_links") }} as links
        on loans.portfolio = links.portfolio and loans.segment = links.segment
    left join projected on loans.episode_id = projected.episode_id and links.scenario = projected.scenario
),

fitted as (
    select
        moved.*,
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
