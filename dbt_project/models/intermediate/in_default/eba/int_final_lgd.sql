with parts as (
    select
        pool_id,
        pools.portfolio_pool_id,
        pools.input_floor,
        averages.defaults,
        bases.basis as downturn_basis,
        bases.series as downturn_series,
        case
            when averages.long_run_lgd is null then null
            -- EBA/GL/2019/03, paragraph 29: a window that shows no impact gives the long-run average.
            when bases.basis = 'observed' then greatest(windows.lgd, averages.long_run_lgd)
            else averages.long_run_lgd + {{ capped_add_on("averages.long_run_lgd", "bases.add_on", "pools") }}
        end as downturn_lgd,
        pools.margin_a + pools.margin_b + curves.margin_unresolved
        + pools.margin_c_std_errors
        * sqrt(power(coalesce(averages.std_error, 0.5), 2) + power(coalesce(bases.std_error, 0), 2))
        -- Paragraph 157 expects nothing of a write-off, so what the averages expect is added back.
        + greatest(averages.expected_after_closure, windows.expected_after_closure, 0) as margin_of_conservatism
    from {{ ref("int_pools") }} as pools
    inner join {{ ref("int_downturn_bases") }} as bases using (pool_id)
    inner join {{ ref("int_downturn_windows") }} as windows using (pool_id)
    inner join {{ ref("int_segment_estimates") }} as curves using (pool_id)
    left join {{ ref("int_pool_averages") }} as averages using (pool_id)
    where curves.months_in_default = 0
)

select *, {{ at_least("downturn_lgd + margin_of_conservatism", "input_floor") }} as final_lgd from parts
