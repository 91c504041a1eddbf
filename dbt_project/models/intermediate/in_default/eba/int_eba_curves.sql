-- The curve of a portfolio or entity is the mean of its segments', each weighed by the defaults that it has still
-- in default at that age.
with members as (
    select pool_id, segment_pool_id, count(*) as defaults
    from {{ ref("int_pool_episodes") }}
    where pool_id <> segment_pool_id
    group by pool_id, segment_pool_id
),

parts as (
    select
        pools.pool_id,
        curves.* exclude (pool_id),  -- noqa: RF02
        {{ bounded_shift("coalesce(offsets.elbe_offset, 0)", "curves.elbe") }} as elbe_offset,
        coalesce(offsets.sample_size, curves.own_sample_size) as part_sample_size,
        -- A segment with no usable episode, or none left in default, counts only if all are so.
        (coalesce(members.defaults, 0) + 1e-12) * (curves.share_in_default + 1e-12) as weight
    from {{ ref("int_pools") }} as pools
    inner join {{ ref("int_pools") }} as segments on pools.portfolio_pool_id = segments.portfolio_pool_id
    inner join {{ ref("int_segment_estimates") }} as curves on segments.pool_id = curves.pool_id
    left join members on pools.pool_id = members.pool_id and segments.pool_id = members.segment_pool_id
    left join {{ ref("int_group_offsets") }} as offsets
        on
            curves.pool_id = offsets.pool_id and curves.months_in_default = offsets.months_in_default
            and offsets.grouped_by = 'entity' and pools.entity = offsets.label
    where not pools.is_segment
    qualify members.defaults is not null or count(members.defaults) over (partition by pools.pool_id) = 0
),

totals as (
    select
        pool_id,
        months_in_default,
        {%- for name in (
            "elbe", "elbe_long_run", "current_conditions_adjustment", "downturn_add_on", "margin_a", "margin_b",
            "margin_c", "margin_unresolved", "margin_of_conservatism", "unexpected_loss_add_on", "add_on",
            "unresolved_share",
        ) %}
            case
                when count(elbe) = count(*)
                    then weighted_avg({{ name }}{{ " + elbe_offset" if name in ("elbe", "elbe_long_run") }}, weight)
            end as {{ name }},
        {%- endfor %}
        weighted_avg(std_error, weight) as std_error,
        arg_max(downturn_basis, weight) as downturn_basis,
        cast(sum(downturn_sample_size) as bigint) as downturn_sample_size,
        cast(sum(own_sample_size) as bigint) as sample_size,
        cast(sum(part_sample_size) as bigint) as own_sample_size
    from parts
    group by pool_id, months_in_default
),

judged as (
    select
        totals.*,
        totals.own_sample_size < least(pools.min_sample_size, totals.sample_size) as is_borrowed
    from totals
    inner join {{ ref("int_pools") }} as pools on totals.pool_id = pools.pool_id
),

curves as (
    select judged.*, {{ curve_reliability("judged", "pools") }} as reliability
    from judged
    inner join {{ ref("int_pools") }} as pools on judged.pool_id = pools.pool_id
    union all by name
    select * from {{ ref("int_segment_estimates") }}
)

select *, elbe + add_on as lgd_in_default from curves
