with estimated as (
    select
        pools.portfolio,
        pools.segment,
        search.percentile,
        search.rmse,
        search.rmse_negative,
        search.mai,
        search.is_chosen,
        windows.first_month as downturn_from,
        windows.last_month as downturn_to,
        windows.is_inferred as is_downturn_inferred
    from {{ ref("int_mai_search") }} as search
    inner join {{ ref("int_pools") }} as pools on search.pool_id = pools.pool_id
    inner join {{ ref("int_downturn_windows") }} as windows on search.pool_id = windows.pool_id
    where pools.entity = '(all)'
    order by pools.portfolio, pools.segment, search.percentile
)

{{ approved_or("estimated") }}
