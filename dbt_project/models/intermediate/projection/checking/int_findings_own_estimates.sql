with choices as (
    select * from {{ ref("int_own_choices") }}
),

chosen as (
    select unnest([pd_curve, lgd_curve, ead_curve, first_pd_curve]) as curve_id from choices
),

used as (
    select distinct curve_id from chosen
    where curve_id is not null
),

base_choices as (
    select * from choices
    where scenario = 'base'
),

with_own_pds as (
    select portfolio from choices
    where pd_curve is not null
),

by_loan as (
    select
        portfolio,
        unnest([
            case when own.pd_curve is not null and own.first_pd_curve is null then 'own_pd_no_origination' end,
            case when own.pd_curve is null then 'own_pd_partial' end
        ]) as check_name,
        loan_id as example,
        loans.balance as exposure
    from {{ ref("int_projected_loans") }} as loans
    left join base_choices as own using (portfolio, loan_id)
    where portfolio in (select given.portfolio from with_own_pds as given)
)

select * from by_loan
where check_name is not null

union all

-- A table by rating may well have ratings that no loan has today.
select distinct
    portfolio,
    case when level like 'rating%' then 'own_rating_unused' else 'own_estimate_unused' end,
    concat_ws(', ', loan_id, rating, segment),
    null
from {{ ref("int_own_curves") }}
where purpose = 'provision' and level <> 'portfolio'
qualify
    not bool_or(curve_id in (select used.curve_id from used)) over (partition by portfolio, loan_id, rating, segment)

union all

select own.portfolio, 'own_scenario_moves_nothing', own.scenario, null
from choices as own
inner join choices as base on own.portfolio = base.portfolio and own.loan_id = base.loan_id and base.scenario = 'base'
where own.scenario <> 'base' and own.pd_curve is not null
group by own.portfolio, own.scenario
having bool_and(own.pd_curve is not distinct from base.pd_curve)
