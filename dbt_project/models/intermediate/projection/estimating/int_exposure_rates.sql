with origins as (
    select portfolio, origin_number, is_today, dates.snapshot_number
    from {{ ref("int_fit_origins") }}
    inner join {{ ref("int_projection_origins") }} as dates using (portfolio, origin_number, is_today)
),

run_offs as (
    select
        portfolio,
        origins.origin_number,
        coalesce(periods.segment, '(all)') as segment,
        least(sum(periods.weight * periods.next_balance) / sum(periods.weight * periods.balance), 1) as kept
    from {{ ref("int_transition_sample") }} as periods
    inner join origins using (portfolio)
    where
        periods.month_number < origins.snapshot_number and periods.outcome = 'stays'
        and periods.bucket + periods.next_bucket = 0 and periods.balance > 0 and periods.next_balance >= 0
        and not periods.is_revolving
    group by portfolio, origins.origin_number, rollup(periods.segment)
),

balloons as (
    select portfolio, origins.origin_number, coalesce(periods.segment, '(all)') as segment, count(*) as balloons_seen
    from {{ ref("int_transition_sample") }} as periods
    inner join origins using (portfolio)
    where periods.month_number < origins.snapshot_number and periods.phase = 1 and periods.balance > 0.15 * periods.size
    group by portfolio, origins.origin_number, rollup(periods.segment)
),

conversions as (
    select
        portfolio,
        origins.origin_number,
        coalesce(approaches.segment, '(all)') as segment,
        coalesce(sum(approaches.drawn) / nullif(sum(approaches.undrawn), 0), 1) as conversion_factor
    from {{ ref("int_default_approaches") }} as approaches
    inner join origins using (portfolio)
    where approaches.default_number <= origins.origin_number and approaches.is_revolving
    group by portfolio, origins.origin_number, rollup(approaches.segment)
),

-- A bullet's schedule runs past its maturity for ever.
patterns as (
    select
        portfolio,
        origin_number,
        coalesce(segment, '(all)') as segment,
        mode(repayment order by repayment) as usual_repayment,
        median(coalesce(months_to_repay, 1e6) - months_left) as months_past_maturity,
        least(greatest(sum(prepaid) / sum(balance_months), 0), 0.05) as prepaid_share
    from {{ ref("int_seen_schedules") }}
    group by portfolio, origin_number, rollup(segment)
)

select
    portfolio,
    origin_number,
    segment,
    run_offs.kept,
    conversions.conversion_factor,
    patterns.usual_repayment,
    patterns.months_past_maturity,
    patterns.prepaid_share,
    balloons.balloons_seen,
    origins.is_today
from run_offs
full join conversions using (portfolio, origin_number, segment)
full join patterns using (portfolio, origin_number, segment)
full join balloons using (portfolio, origin_number, segment)
inner join origins using (portfolio, origin_number)
