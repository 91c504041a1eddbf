-- A figure that is unknown in a scenario with a weight stays unknown.
select
    portfolio,
    risks.loan_id,
    risks.is_in_default,
    {%- for name in (
        "pd_12m", "pd_lifetime", "pd_12m_at_origination", "lgd", "ecl_12m", "ecl_lifetime", "defaulting_exposure_12m",
        "defaulting_exposure_lifetime", "pd_lifetime_at_origination", "fitted_ecl_12m", "fitted_ecl_lifetime",
    ) %}
        {{ complete_sum("if(weights.weight = 0, 0, weights.weight * risks." ~ name ~ ")") }} as {{ name }},
    {%- endfor %}
    max(risks.ecl_12m) filter (where scenario = 'base') as base_ecl_12m,
    max(risks.ecl_lifetime) filter (where scenario = 'base') as base_ecl_lifetime
from {{ ref("loan_risks") }} as risks
inner join {{ ref("int_scenario_weights") }} as weights using (portfolio, scenario)
group by portfolio, risks.loan_id, risks.is_in_default
