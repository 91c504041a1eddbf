-- Paragraphs 184 and 185: the shift in ELBE for today's economy. It is a set number, or the slope of
-- LGD on a macro series at default, times how far that series now lies from its mean over the defaults.
with slopes as (
    select
        pools.pool_id,
        regr_slope(episodes.lgd, at_default.value) as slope,
        regr_avgx(episodes.lgd, at_default.value) as long_run_value
    from {{ ref("int_pools") }} as pools
    inner join {{ ref("int_completed_episodes") }} as episodes on pools.pool_id = episodes.pool_id
    inner join {{ ref("int_macro_months") }} as at_default
        on pools.current_conditions = at_default.series and episodes.default_month = at_default.month
    group by pools.pool_id, pools.min_sample_size
    having count(episodes.lgd) >= pools.min_sample_size and min(at_default.value) < max(at_default.value)
)

select
    pools.pool_id,
    case
        when pools.current_conditions is null then coalesce(pools.current_conditions_number, 0)
        else slopes.slope * (today.value - slopes.long_run_value)
    end as shift
from {{ ref("int_pools") }} as pools
left join slopes on pools.pool_id = slopes.pool_id
left join {{ ref("int_macro_months") }} as today
    on pools.current_conditions = today.series and pools.cutoff_month = today.month
