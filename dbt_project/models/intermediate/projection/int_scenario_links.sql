-- What each scenario can move in each segment. One that moves nothing in the whole portfolio has no figure, and its
-- weight goes to the others.
with links as (
    {{ python_output(ref("fit_projection"), "links") }}
),

weights as (
    select scenario, weight from {{ source("landing", "scenarios") }}
    union all
    select 'base', greatest(1 - coalesce(sum(weight), 0), 0) from {{ source("landing", "scenarios") }}
),

judged as (
    select
        links.*,
        links.scenario = 'base'
        or bool_or(links.moves_defaults or links.moves_lgd) over (partition by links.portfolio, links.scenario)
            as is_known,
        weights.weight as given_weight
    from links
    inner join weights on links.scenario = weights.scenario
)

select
    *,
    case
        when not is_known then 0
        else
            coalesce(
                given_weight
                / nullif(sum(given_weight) filter (where is_known) over (partition by portfolio, segment), 0),
                cast(scenario = 'base' as integer)
            )
    end as weight
from judged
