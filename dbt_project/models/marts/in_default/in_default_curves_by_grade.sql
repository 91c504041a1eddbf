with estimated as (
    select
        pools.portfolio,
        pools.segment,
        curves.grade,
        curves.months_in_default,
        curves.elbe,
        curves.elbe + curves.add_on as lgd_in_default,
        curves.add_on,
        curves.segment_elbe,
        curves.sample_size,
        curves.reliability
    from {{ ref("int_grade_curves") }} as curves
    inner join {{ ref("int_pools") }} as pools on curves.pool_id = pools.pool_id
    where pools.vintage = 'current' and curves.grade <> 'between two defaults'
    order by pools.portfolio, pools.segment, curves.grade, curves.months_in_default
)

{{ approved_or("estimated") }}
