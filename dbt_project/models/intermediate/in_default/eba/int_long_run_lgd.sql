-- A portfolio's downturn and final LGD are the means of its segments', weighed by their defaults.
with parts as (
    select * replace (unnest([pool_id, portfolio_pool_id]) as pool_id)
    from {{ ref("int_final_lgd") }}
),

finals as (
    select
        pool_id,
        {%- for name in ("downturn_lgd", "margin_of_conservatism", "final_lgd") %}
            {{ complete_sum("defaults * " ~ name) }} / sum(defaults) as {{ name }},
        {%- endfor %}
        arg_max(downturn_basis, defaults) as downturn_basis,
        arg_max_null(downturn_series, defaults) as downturn_series
    from parts
    where defaults > 0
    group by pool_id
)

select
    pools.portfolio,
    pools.segment,
    coalesce(averages.defaults, 0) as defaults,
    coalesce(averages.closed_defaults, 0) as closed_defaults,
    1 - averages.closed_defaults / averages.defaults as open_share,
    averages.closed_lgd,
    averages.long_run_lgd,
    finals.downturn_lgd,
    averages.reference_value,
    averages.closed_lgd_exposure_weighted,
    averages.long_run_lgd_exposure_weighted,
    averages.std_error,
    curve.unresolved_share,
    coalesce(finals.downturn_basis, 'fallback') as downturn_basis,
    windows.first_month as downturn_from,
    windows.last_month as downturn_to,
    windows.is_inferred as is_downturn_inferred,
    coalesce(averages.downturn_closed_defaults, 0) as downturn_closed_defaults,
    averages.reference_years,
    case
        when averages.long_run_lgd is null then 'unknown'
        when averages.closed_defaults < pools.min_sample_size then 'thin'
        when curve.unresolved_share > 0.1 then 'assumed'
        else 'adequate'
    end as reliability,
    finals.final_lgd,
    finals.margin_of_conservatism,
    averages.expected_after_closure,
    finals.downturn_series
from {{ ref("int_pools") }} as pools
inner join {{ ref("int_downturn_windows") }} as windows using (pool_id)
inner join {{ ref("int_eba_curves") }} as curve using (pool_id)
left join {{ ref("int_pool_averages") }} as averages using (pool_id)
left join finals using (pool_id)
where pools.vintage = 'current' and pools.entity = '(all)' and curve.months_in_default = 0
