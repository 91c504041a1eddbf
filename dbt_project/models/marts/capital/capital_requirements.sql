with rules as (
    {{ capital_rules() }}
),

schedule as (
    select max(year) as last_year from {{ ref("backstop_factors") }}
),

-- CRR 47c, after the shortfall, which is shared by expected loss. Default stands for non-performing, which is wider.
loans as (
    select
        loans.*,
        case
            when not loans.is_in_default or loans.expected_loss is null or pools.defaulted_expected_loss = 0 then 0
            else pools.defaulted_shortfall * loans.expected_loss / pools.defaulted_expected_loss
        end as shortfall_share,
        loans.ead * (
            (1 - loans.secured_share) * factors.unsecured
            + loans.secured_share * if(loans.secured_by = 'property', factors.property, factors.other_collateral)
        ) as least_cover,
        loans.is_in_default and 100 * year(loans.made_by) + month(loans.made_by) >= rules.backstop_from as has_backstop
    from {{ ref("int_loan_capital") }} as loans
    inner join {{ ref("int_shortfalls") }} as pools
        on loans.entity = pools.entity and loans.currency is not distinct from pools.currency
    cross join rules
    cross join schedule
    left join {{ ref("backstop_factors") }} as factors
        on least(loans.months_in_default // 12 + 1, schedule.last_year) = factors.year
)

select
    portfolio,
    loan_id,
    as_of_month,
    entity,
    segment,
    exposure_class,
    is_in_default,
    rating,
    pd,
    lgd,
    ead,
    maturity_years,
    correlation,
    risk_weight,
    sme_factor,
    rwa,
    expected_loss,
    provision,
    if(has_backstop, {{ at_least("(least_cover - provision - written_off - shortfall_share)", 0) }}, 0) as backstop,
    lgd_floor,
    pd_source,
    lgd_source,
    currency
from loans
order by portfolio, loan_id
