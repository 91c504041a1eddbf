with outcomes as (
    select * replace (unnest([segment, '(all)']) as segment)
    from {{ ref("int_provision_outcomes") }}
    where expected_share + realised_share is not null
),

-- The curves rest on a sample too, whose size is its years in default.
evidence as (
    select pools.portfolio, pools.segment, sum(members.age / pools.backtest_months) as periods
    from {{ ref("int_pool_episodes") }} as members
    inner join {{ ref("int_pools") }} as pools on members.pool_id = pools.pool_id
    where pools.vintage = 'prior'
    group by pools.portfolio, pools.segment
),

samples as (
    select
        portfolio,
        segment,
        outcomes.estimated_at,
        count(*) as sample_size,
        sum(outcomes.claim) as claim,
        sum(outcomes.claim * outcomes.expected_share) as expected_value,
        sum(outcomes.claim * outcomes.realised_share) as realised_value,
        avg(outcomes.expected_share - outcomes.realised_share) as mean_shortfall,
        stddev_samp(outcomes.expected_share - outcomes.realised_share)
        * sqrt(1 / count(*) + 1 / greatest(evidence.periods, 1)) as std_error,
        case when std_error > 1e-12 then mean_shortfall / std_error end as t_statistic
    from outcomes
    inner join evidence using (portfolio, segment)
    group by portfolio, segment, outcomes.estimated_at, evidence.periods
),

tested as (
    {{ with_t_test("samples") }}
)

select
    tested.* exclude (both_tails),  -- noqa: RF02
    tested.both_tails as p_value,
    tested.both_tails < portfolios.backtest_significance as is_rejected,
    case
        when tested.t_statistic is null then 'unknown'
        when tested.sample_size < portfolios.min_sample_size then 'thin'
        else 'adequate'
    end as reliability
from tested
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
order by portfolio, tested.segment
