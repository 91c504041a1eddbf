with observations as (
    select
        portfolio,
        unnest([segment, '(all)']) as segment,
        months_in_default,
        estimated_at,
        realised_lgd,
        elbe,
        lgd_in_default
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

two_sided as (
    select
        *,
        {{ student_t_two_sided("t_statistic", "(sample_size - 1)") }} as both_tails
    from samples
)

select
    portfolio,
    segment,
    two_sided.estimate,
    two_sided.months_in_default,
    two_sided.estimated_at,
    two_sided.sample_size,
    two_sided.mean_realised,
    two_sided.mean_estimate,
    two_sided.std_difference,
    two_sided.t_statistic,
    -- ELBE may err either way. LGD in-default fails only by being too low.
    case
        when two_sided.estimate = 'elbe' then two_sided.both_tails
        when two_sided.t_statistic > 0 then two_sided.both_tails / 2
        else 1 - two_sided.both_tails / 2
    end as p_value,
    p_value < portfolios.backtest_significance as is_rejected,
    shapes.book_shape,
    case
        when two_sided.t_statistic is null then 'unknown'
        when two_sided.sample_size < portfolios.min_sample_size then 'thin'
        when shapes.book_shape <> 'steady' then 'unrepresentative'
        else 'adequate'
    end as reliability
from two_sided
inner join {{ ref("int_book_shapes") }} as shapes using (portfolio, segment)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
order by portfolio, segment, two_sided.estimate, two_sided.months_in_default
