select portfolio, 'mai_percentile_100' as check_name, segment as example from {{ ref("mai_search") }}
where is_chosen and percentile = 100

union all

select portfolio, 'mai_unavailable', segment from {{ ref("int_pools") }}
where
    is_portfolio and vintage = 'current'
    and portfolio not in (select search.portfolio from {{ ref("mai_search") }} as search)

union all

select portfolio, 'mai_history_short', 'to month ' || max(months_in_default) filter (where episodes_observed > 0)
from {{ ref("int_pooled_hazards") }}
group by portfolio
having min(episodes_observed) = 0
