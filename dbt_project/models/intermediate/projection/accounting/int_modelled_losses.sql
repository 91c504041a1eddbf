with performing as (
    select
        portfolio,
        loan_id,
        segment,
        entity,
        rating,
        days_past_due,
        origination_number,
        case when stage_reason = 'performing' then 1 else 2 end as model_stage,
        stage_reason,
        stage_reasons,
        takes_lifetime,
        balance,
        {%- for name in (
            "pd_12m", "pd_lifetime", "pd_12m_at_origination", "pd_lifetime_at_origination", "ecl_12m", "ecl_lifetime",
            "base_ecl_12m", "base_ecl_lifetime", "defaulting_exposure_12m", "defaulting_exposure_lifetime",
        ) %}
            {{ name }},
        {%- endfor %}
        if(takes_lifetime, ecl_lifetime, ecl_12m) as model_ecl,
        if(takes_lifetime, fitted_ecl_lifetime, fitted_ecl_12m) as fitted_ecl
    from {{ ref("int_staged_loans") }}
),

defaulted as (
    select
        portfolio,
        loan_id,
        loans.segment,
        loans.entity,
        loans.rating,
        loans.days_past_due,
        {{ month_number("loans.origination_date") }} as origination_number,
        3 as model_stage,
        'in_default' as stage_reason,
        'in_default' as stage_reasons,
        true as takes_lifetime,
        loans.balance,
        1 as pd_12m,
        1 as pd_lifetime,
        risks.lgd as default_lgd,
        risks.ecl_lifetime,
        risks.base_ecl_lifetime,
        risks.ecl_lifetime as model_ecl,
        risks.fitted_ecl_lifetime as fitted_ecl
    from {{ ref("int_open_episodes") }} as loans
    inner join {{ ref("int_weighted_risks") }} as risks using (portfolio, loan_id)
    where risks.is_in_default
)

select * from performing  -- noqa: AM07
union all by name
select * from defaulted
