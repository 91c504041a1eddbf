-- The add-on is made non-decreasing, and both curves are capped at 100%.
with add_ons as (
    select
        pool_id,
        percentiles.months_in_default,
        percentile,
        max(percentiles.estimation_percentile - percentiles.estimation_median) over (
            partition by pool_id order by percentiles.months_in_default
        ) as add_on
    from {{ ref("int_mai_percentiles") }} as percentiles
    inner join {{ ref("int_mai_search") }} as search using (pool_id, percentile)
    where search.is_chosen
),

own as (
    select
        curves.*,
        add_ons.percentile,
        add_ons.add_on
    from {{ ref("int_mai_cohorts") }} as curves
    left join add_ons using (pool_id, months_in_default)
    where curves.cohort = '(all)'
),

chosen as (
    select
        pools.pool_id,
        pools.min_sample_size,
        whole.months_in_default,
        coalesce(own.episodes_observed, 0) as own_sample_size,
        case
            when own.episodes >= pools.min_sample_size and own.elbe + own.add_on is not null then pools.pool_id
            else pools.portfolio_pool_id
        end as source_pool_id
    from {{ ref("int_pools") }} as pools
    inner join own as whole on pools.portfolio_pool_id = whole.pool_id
    left join own on pools.pool_id = own.pool_id and whole.months_in_default = own.months_in_default
)

select
    chosen.pool_id,
    chosen.months_in_default,
    figures.elbe,
    {{ at_most("figures.elbe + figures.add_on", 1) }} as lgd_in_default,
    lgd_in_default - figures.elbe as add_on,
    figures.add_on as mai_uncapped_add_on,
    figures.percentile as mai_percentile,
    figures.projected_share,
    figures.episodes_observed as sample_size,
    chosen.own_sample_size,
    chosen.source_pool_id <> chosen.pool_id as is_borrowed,
    case
        when lgd_in_default is null then 'unknown'
        when figures.episodes_observed = 0 then 'assumed'
        when figures.episodes_observed < chosen.min_sample_size then 'thin'
        when is_borrowed then 'borrowed'
        else 'adequate'
    end as reliability
from chosen
inner join own as figures
    on chosen.source_pool_id = figures.pool_id and chosen.months_in_default = figures.months_in_default
