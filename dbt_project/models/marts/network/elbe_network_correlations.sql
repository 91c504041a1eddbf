-- Table 9 of the paper: its case for borrowing x9 to x17 from years that are alike in unemployment.
{%- set meanings = {
    "x9": "default year",
    "x10": "years since default",
    "x11": "risk level",
    "x12": "cycle indicator 1",
    "x13": "cycle indicator 2",
    "x14": "share liquidated",
    "x15": "share restructured",
    "x16": "share ended otherwise",
    "x17": "mix of endings",
} %}
with cells as (
    select
        portfolio,
        entity,
        x0 as unemployment,
        unnest({{ meanings.keys() | list }}) as input,
        unnest({{ meanings.values() | list }}) as meaning,
        unnest([{{ meanings | join(", ") }}]) as value
    from {{ ref("int_network_inputs") }}
    where scenario is null and portfolio in (select scores.portfolio from {{ ref("elbe_network_scores") }} as scores)
)

select
    portfolio,
    entity,
    input,
    meaning,
    count(*) as years,
    -- Two points always lie on a line.
    case
        when count(*) > 2 and max(value) - min(value) > 1e-12 and max(unemployment) - min(unemployment) > 1e-12
            then corr(value, unemployment)
    end as correlation,
    correlation * correlation as r_squared
from cells
group by portfolio, entity, input, meaning
order by portfolio, entity, length(input), input
