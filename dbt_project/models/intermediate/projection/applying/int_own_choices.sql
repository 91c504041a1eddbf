with loans as (
    select portfolio, loan_id, segment, rating, loan_key from {{ ref("int_projected_loans") }}
    union all
    select portfolio, loan_id, segment, rating, null from {{ ref("int_defaults_today") }}
),

as_first_rated as (
    select portfolio, loan_id, segment, first_rating as rating from {{ ref("int_projected_loans") }}
),

candidates as (
    {{ own_candidates("loans", "provision") }}
    union all
    select * replace ('first_pd' as figure) from ({{ own_candidates("as_first_rated", "provision") }})
    where figure = 'pd' and level in ('rating and segment', 'rating')
),

scenarios as (
    select scenario from {{ source("landing", "scenarios") }}
    union all
    select 'base'
),

chosen as (
    select
        candidates.portfolio,
        candidates.loan_id,
        {%- for figure in ("pd", "lgd", "ead", "first_pd") %}
            {%- for name, column in {"curve": "curve_id", "level": "level", "first": "first_value"}.items() %}
                arg_min(candidates.{{ column }}, candidates.precedence)
                filter (where candidates.figure = '{{ figure }}')
                    as {{ figure }}_{{ name }},
            {%- endfor %}
        {%- endfor %}
        scenarios.scenario
    from candidates
    inner join scenarios on coalesce(candidates.scenario = scenarios.scenario, true)
    group by candidates.portfolio, candidates.loan_id, scenarios.scenario
)

select chosen.*, loans.loan_key
from chosen
inner join loans on chosen.portfolio = loans.portfolio and chosen.loan_id = loans.loan_id
