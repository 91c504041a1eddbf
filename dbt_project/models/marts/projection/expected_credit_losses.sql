with staged as (
    select
        loans.* replace (loans.takes_lifetime or coalesce(judgements.stage = 2, false) as takes_lifetime),
        judgements.* exclude (portfolio, loan_id, stage),  -- noqa: RF02
        coalesce(judgements.stage, loans.model_stage) as stage
    from {{ ref("int_modelled_losses") }} as loans
    left join {{ ref("int_judgements") }} as judgements
        on loans.portfolio = judgements.portfolio and loans.loan_id = judgements.loan_id
)

select
    portfolio,
    loans.loan_id,
    loans.segment,
    loans.entity,
    loans.stage,
    loans.model_stage,
    {%- for name in ("stage_reason", "stage_reasons") %}
        if(loans.stage = loans.model_stage, loans.{{ name }}, 'override') as {{ name }},
    {%- endfor %}
    loans.balance,
    loans.pd_12m,
    loans.pd_lifetime,
    case
        when loans.stage = 3 then coalesce(loans.final_elbe, loans.default_lgd)
        when loans.takes_lifetime then loans.ecl_lifetime / nullif(loans.defaulting_exposure_lifetime, 0)
        else loans.ecl_12m / nullif(loans.defaulting_exposure_12m, 0)
    end as lgd,
    {{ judged("if(loans.takes_lifetime, loans.ecl_lifetime, loans.ecl_12m)", "loans") }} as ecl,
    if(loans.stage = 3, ecl, loans.ecl_12m) as ecl_12m,
    if(loans.stage = 3, ecl, loans.ecl_lifetime) as ecl_lifetime,
    {{ judged("if(loans.takes_lifetime, loans.base_ecl_lifetime, loans.base_ecl_12m)", "loans") }} as base_ecl,
    loans.pd_12m_at_origination as pd_at_origination,
    loans.pd_lifetime_at_origination,
    loans.model_ecl,
    loans.fitted_ecl,
    loans.override_reason,
    loans.override_author,
    portfolios.as_of_month
from staged as loans
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
order by portfolio, loans.loan_id
