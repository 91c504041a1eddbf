-- LGD by default year, dated at its December. Years with few defaults, or mostly open ones, say too little.
select
    pools.portfolio,
    pools.segment,
    make_date(year(episodes.default_month), 12, 1) as period,
    avg(episodes.lgd) as lgd
from {{ ref("int_completed_episodes") }} as episodes
inner join {{ ref("int_pools") }} as pools on episodes.pool_id = pools.pool_id
where pools.vintage = 'current' and pools.entity = '(all)'
group by pools.portfolio, pools.segment, period
having count(episodes.lgd) >= 10 and avg(cast(episodes.is_resolved as integer)) >= 0.5
