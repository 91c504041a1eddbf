with estimated as (
    select
        pools.portfolio,
        pools.segment,
        cohorts.sample,
        coalesce(episodes.loan_id || '#' || episodes.episode_number, cohorts.cohort) as cohort,
        cohorts.months_in_default,
        cohorts.episodes,
        cohorts.elbe,
        cohorts.projected_share
    from {{ ref("int_mai_cohorts") }} as cohorts
    inner join {{ ref("int_pools") }} as pools on cohorts.pool_id = pools.pool_id
    left join {{ ref("int_episodes") }} as episodes on try_cast(cohorts.cohort as bigint) = episodes.episode_id
    where pools.entity = '(all)' and cohorts.cohort <> '(all)'
    order by all
)

{{ approved_or("estimated") }}
