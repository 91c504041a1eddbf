with bases as (
    select
        portfolio,
        loan_id,
        {%- for name, elbe, ratio in (
            ("model", "provision_elbe", 1), ("at_contract_rate", "provision_elbe", "ratio_with_costs"),
            ("without_costs", "provision_elbe", "recovery_ratio"),
        ) %}
            {{ expected_loss("(" ~ at_least("1 - (1 - " ~ elbe ~ ") * " ~ ratio, 0) ~ ")", "balance", "written_off") }}
                as {{ name }},
        {%- endfor %}
        fitted_ecl as in_base
    from {{ ref("int_defaulted_by_scenario") }}
    where scenario = 'base'
)

select
    portfolio,
    loan_id,
    losses.segment,
    exposures.expected_loss,
    bases.at_contract_rate - bases.model as discount_rate,
    bases.without_costs - bases.at_contract_rate as indirect_costs,
    bases.in_base - bases.without_costs as cycle,
    losses.fitted_ecl - bases.in_base as scenarios,
    losses.model_ecl - losses.fitted_ecl as own_estimates,
    round((losses.ecl - losses.model_ecl) - (exposures.expected_loss - bases.model), 6) + 0 as judgement,
    losses.ecl
from {{ ref("defaulted_exposures") }} as exposures
inner join bases using (portfolio, loan_id)
inner join {{ ref("expected_credit_losses") }} as losses using (portfolio, loan_id)
where losses.stage = 3
order by portfolio, loan_id
