-- A scenario that moves nothing in the whole portfolio has no figure, unless the lender's own estimates serve it.
with links as (
    {{ python_output(ref("apply_projection"), "links") }}
),

segments as (
    {{ python_output(ref("apply_projection"), "segments") }}
),

served as (
    select distinct portfolio, scenario, true as has_own from {{ ref("int_own_choices") }}
)

select
    links.*,
    segments.is_simplified,
    segments.is_earlier,
    segments.has_proxy,
    coalesce(served.has_own, false) as has_own_estimates,
    links.scenario = 'base' or has_own_estimates
    or bool_or(links.moves_defaults or links.moves_lgd) over (partition by links.portfolio, links.scenario) as is_known
from links
inner join segments on links.portfolio = segments.portfolio and links.segment = segments.segment
left join served on links.portfolio = served.portfolio and links.scenario = served.scenario
