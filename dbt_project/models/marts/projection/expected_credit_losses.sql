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
            when takes_lifetime then ecl_lifetime / nullif(exposure_lifetime, 0)
            else ecl_12m / nullif(exposure_12m, 0)
        end as lgd,
        case when takes_lifetime then ecl_lifetime else ecl_12m end as ecl,
        ecl_12m,
        ecl_lifetime,
        case when takes_lifetime then base_ecl_lifetime else base_ecl_12m end as base_ecl,
        pd_expected as pd_at_origination
    from {{ ref("int_staged_loans") }}
),

defaulted as (
    select
        portfolio,
        loan_id,
        segment,
        3 as stage,
        'in_default' as stage_reason,
        balance,
        1 as pd_12m,
        1 as pd_lifetime,
        sum(weight * contract_lgd) as lgd,
        sum(weight * ecl) as ecl,
        sum(weight * model_ecl) as model_ecl,
        max(ecl) filter (where scenario = 'base') as base_ecl
    from {{ ref("int_defaulted_by_scenario") }}
    group by portfolio, loan_id, segment, balance, months_in_default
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
