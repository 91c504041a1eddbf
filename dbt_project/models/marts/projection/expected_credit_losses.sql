with performing as (
    select
        portfolio,
        loan_id,
        segment,
        case when stage_reason = 'performing' then 1 else 2 end as stage,
        stage_reason,
        balance,
        pd_12m,
        pd_lifetime,
        case
            when takes_lifetime then ecl_lifetime / nullif(defaulting_exposure_lifetime, 0)
            else ecl_12m / nullif(defaulting_exposure_12m, 0)
        end as lgd,
        case when takes_lifetime then ecl_lifetime else ecl_12m end as ecl,
        ecl_12m,
        ecl_lifetime,
        case when takes_lifetime then base_ecl_lifetime else base_ecl_12m end as base_ecl,
        pd_12m_at_origination as pd_at_origination,
        case when takes_lifetime then fitted_ecl_lifetime else fitted_ecl_12m end as fitted_ecl
    from {{ ref("int_staged_loans") }}
),

-- A judgement is booked as it is given: no scenario or discounting moves it.
defaulted as (
    select
        portfolio,
        loan_id,
        exposures.segment,
        3 as stage,
        'in_default' as stage_reason,
        exposures.balance,
        1 as pd_12m,
        1 as pd_lifetime,
        if(exposures.elbe_source = 'override', exposures.elbe, risks.lgd) as lgd,
        if(exposures.elbe_source = 'override', exposures.expected_loss, risks.ecl_lifetime) as ecl,
        if(exposures.elbe_source = 'override', exposures.expected_loss, risks.base_ecl_lifetime) as base_ecl,
        risks.ecl_lifetime as model_ecl,
        risks.fitted_ecl_lifetime as fitted_ecl
    from {{ ref("defaulted_exposures") }} as exposures
    inner join {{ ref("int_weighted_risks") }} as risks using (portfolio, loan_id)
    where risks.is_in_default
),

loans as (
    select *, ecl as model_ecl from performing
    union all by name
    select *, ecl as ecl_12m, ecl as ecl_lifetime from defaulted
)

select loans.*, portfolios.as_of_month
from loans
inner join {{ ref("int_portfolios") }} as portfolios on loans.portfolio = portfolios.portfolio
order by loans.portfolio, loans.loan_id
