-- The lender's regulatory estimates for each performing loan. A PD is taken to a year at a constant hazard.
with loans as (
    select portfolio, loan_id, segment, rating from {{ ref("int_projected_loans") }}
    union all
    select portfolio, loan_id, segment, rating from {{ ref("int_defaults_today") }}
),

candidates as (
    {{ own_candidates("loans", "capital") }}
),

values_at_a_year as (
    select
        curve_id,
        case
            when figure = 'pd' then 1 - power(1 - value, 12 / horizon_months)
            else value
        end as value
    from {{ ref("int_own_curves") }}
    where purpose = 'capital'
    qualify row_number() over (partition by curve_id order by horizon_months < 12, abs(horizon_months - 12)) = 1
)

select
    candidates.portfolio,
    candidates.loan_id,
    arg_min(points.value, candidates.precedence) filter (where candidates.figure = 'pd') as pd,
    arg_min(points.value, candidates.precedence) filter (where candidates.figure = 'lgd') as lgd,
    arg_min(points.value, candidates.precedence) filter (where candidates.figure = 'ead') as ead
from candidates
inner join values_at_a_year as points on candidates.curve_id = points.curve_id
where coalesce(candidates.scenario, 'base') = 'base'
group by all
