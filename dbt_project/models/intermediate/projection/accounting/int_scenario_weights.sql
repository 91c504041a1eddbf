-- The base takes the rest, and a scenario without a figure gives its weight to the others.
with given as (
    select scenario, weight from {{ source("landing", "scenario_weights") }}
    union all
    select 'base', greatest(1 - coalesce(sum(weight), 0), 0) from {{ source("landing", "scenario_weights") }}
),

known as (
    select distinct portfolio, scenario from {{ ref("int_scenario_links") }}
    where is_known
)

select
    known.portfolio,
    known.scenario,
    coalesce(
        given.weight / nullif(sum(given.weight) over (partition by known.portfolio), 0),
        cast(known.scenario = 'base' as integer)
    ) as weight
from known
inner join given on known.scenario = given.scenario
