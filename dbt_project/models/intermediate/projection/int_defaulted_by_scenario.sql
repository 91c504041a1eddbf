-- Loans in default under each scenario. ELBE moves from the provision, within the bounds of a loss.
with projected as (
    {{ python_output(ref("fit_projection"), "defaulted") }}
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
        links.weight,
        case when loans.reliability = 'by_rule' then provisions.elbe else projected.lgd end as modelled_lgd,
        {%- for name in ("elbe", "model_elbe") %}
            provisions.{{ name }} + case
                when not links.is_known then null
                when loans.reliability = 'by_rule' then 0
                else {{ bounded_shift("coalesce(projected.lgd - projected.base_lgd, 0)", "provisions." ~ name) }}
            end as {{ name }},
        {%- endfor %}
        projected.lgd <> projected.base_lgd as is_moved
    from {{ ref("int_open_episodes") }} as loans
    inner join {{ ref("defaulted_exposures") }} as provisions
        on
            loans.portfolio = provisions.portfolio and loans.loan_id = provisions.loan_id
            and loans.episode_number = provisions.episode_number
    inner join {{ ref("int_scenario_links") }} as links
        on loans.portfolio = links.portfolio and loans.segment = links.segment
    left join projected on loans.episode_id = projected.episode_id and links.scenario = projected.scenario
)

select
    moved.*,
    {{ expected_loss("moved.elbe", "moved.balance", "moved.written_off") }} as expected_loss,
    {{ at_least("1 - (1 - moved.elbe) * coalesce(ratios.recovery_ratio, 1)", 0) }} as contract_lgd,
    {{ expected_loss("contract_lgd", "moved.balance", "moved.written_off") }} as ecl,
    {{ at_least("1 - (1 - moved.model_elbe) * coalesce(ratios.recovery_ratio, 1)", 0) }} as model_lgd,
    {{ expected_loss("model_lgd", "moved.balance", "moved.written_off") }} as model_ecl
from moved
asof left join {{ ref("par_contract_recoveries") }} as ratios
    on
        moved.portfolio = ratios.portfolio and moved.segment = ratios.segment
        and moved.months_in_default >= ratios.months_in_default
