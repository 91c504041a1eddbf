with curves as (
    select *, 'eba' as method from {{ ref("int_eba_curves") }}
    union all by name
    select *, 'mai' as method from {{ ref("int_mai_curves") }}
)

select
    pools.portfolio,
    pools.segment,
    pools.entity,
    curves.method,
    curves.months_in_default,
    curves.elbe,
    curves.lgd_in_default,
    curves.add_on,
    curves.elbe_long_run,
    curves.current_conditions_adjustment,
    curves.downturn_add_on,
    curves.margin_of_conservatism,
    curves.unexpected_loss_add_on,
    curves.margin_a,
    curves.margin_b,
    curves.margin_c,
    curves.downturn_basis,
    curves.downturn_sample_size,
    curves.mai_percentile,
    curves.mai_uncapped_add_on,
    curves.sample_size,
    curves.own_sample_size,
    curves.std_error,
    curves.unresolved_share,
    curves.projected_share,
    curves.is_borrowed,
    curves.reliability,
    curves.margin_unresolved
from curves
inner join {{ ref("int_pools") }} as pools on curves.pool_id = pools.pool_id
where pools.vintage = 'current'
