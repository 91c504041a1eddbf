with projected as (
    {{ python_output(ref("apply_projection"), "loans") }}
),

challengers as (
    {{ python_output(ref("apply_projection"), "challenger") }}
),

performing as (
    select
        loans.portfolio,
        loans.loan_id,
        loans.segment,
        links.scenario,
        links.is_known,
        false as is_in_default,
        projected.pd_12m,
        projected.pd_lifetime,
        coalesce(
            projected.undiscounted_exposure_12m / nullif(projected.pd_12m, 0), own.ead_first, loans.balance
        ) as ead,
        coalesce(projected.ecl_12m / nullif(projected.exposure_12m, 0), own.lgd_first) as lgd,
        projected.ecl_12m,
        projected.ecl_lifetime,
        projected.exposure_12m as defaulting_exposure_12m,
        projected.exposure_lifetime as defaulting_exposure_lifetime,
        projected.pd_expected as pd_12m_at_origination,
        projected.pd_expected_lifetime as pd_lifetime_at_origination,
        own.pd_level,
        own.lgd_level,
        {%- for name in ("pd_12m", "ecl_12m", "ecl_lifetime") %}
            if(challengers.loan_key is null, projected.{{ name }}, challengers.{{ name }}) as fitted_{{ name }},
        {%- endfor %}
        own.ead_level
    from {{ ref("int_projected_loans") }} as loans
    inner join {{ ref("int_scenario_links") }} as links
        on loans.portfolio = links.portfolio and loans.segment = links.segment
    inner join projected on loans.loan_key = projected.loan_key and links.scenario = projected.scenario
    left join challengers on loans.loan_key = challengers.loan_key and links.scenario = challengers.scenario
    left join {{ ref("int_own_choices") }} as own on loans.loan_key = own.loan_key and links.scenario = own.scenario
),

defaulted as (
    select
        portfolio,
        loan_id,
        segment,
        scenario,
        is_known,
        true as is_in_default,
        1 as pd_12m,
        1 as pd_lifetime,
        ead,
        lgd,
        ecl as ecl_12m,
        ecl as ecl_lifetime,
        ead as defaulting_exposure_12m,
        ead as defaulting_exposure_lifetime,
        lgd_level,
        ead_level,
        1 as fitted_pd_12m,
        fitted_ecl as fitted_ecl_12m,
        fitted_ecl as fitted_ecl_lifetime
    from {{ ref("int_defaulted_by_scenario") }}
),

risks as (
    select * from performing
    union all by name
    select * from defaulted
)

-- A scenario that moves nothing has no figure: it would be the base under another name.
select
    portfolio,
    loan_id,
    scenario,
    segment,
    is_in_default,
    {%- for name in (
        "pd_12m", "pd_lifetime", "ead", "lgd", "ecl_12m", "ecl_lifetime", "defaulting_exposure_12m",
        "defaulting_exposure_lifetime", "pd_12m_at_origination", "pd_lifetime_at_origination",
        "fitted_pd_12m", "fitted_ecl_12m", "fitted_ecl_lifetime",
    ) %}
        case when is_known then {{ name }} end as {{ name }},
    {%- endfor %}
    case when is_in_default then 'in default' else coalesce('own: ' || pd_level, 'fitted') end as pd_source,
    coalesce('own: ' || lgd_level, 'fitted') as lgd_source,
    coalesce('own: ' || ead_level, 'fitted') as ead_source
from risks
