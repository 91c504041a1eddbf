{{ config(meta={"remedy": "Add the missing reason to seeds/exclusion_steps.csv."}) }}

with usable as (
    select
        portfolio,
        count(*) filter (where exclusion_reason is null) as episodes
    from {{ ref("default_episodes") }}
    group by portfolio
)

select portfolio, usable.episodes
from {{ ref("exclusion_waterfall") }} as waterfall
inner join usable using (portfolio)
group by portfolio, usable.episodes
having min(waterfall.episodes_after) <> usable.episodes
