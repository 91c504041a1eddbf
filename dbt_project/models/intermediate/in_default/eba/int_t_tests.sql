with observations as (
    select
        * replace (unnest([segment, '(all)']) as segment)
    from {{ ref("backtest_observations") }}
),

by_estimate as (
    select *, 'elbe' as estimate, elbe as estimated_lgd from observations
    union all
    select *, 'lgd_in_default' as estimate, lgd_in_default as estimated_lgd from observations
),

samples as (
    select
        portfolio,
        segment,
        estimate,
        months_in_default,
        estimated_at,
        count(*) as sample_size,
        avg(realised_lgd) as mean_realised,
        avg(estimated_lgd) as mean_estimate,
        stddev_samp(realised_lgd - estimated_lgd) as std_difference,
        case when std_difference > 1e-12 then sqrt(count(*)) * avg(realised_lgd - estimated_lgd) / std_difference end
            as t_statistic
    from by_estimate
    group by portfolio, segment, estimate, months_in_default, estimated_at
),

tested as (
    {{ with_t_test("samples") }}
)

select * from tested
