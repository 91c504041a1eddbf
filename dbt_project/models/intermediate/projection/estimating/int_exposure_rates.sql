-- At each origin, the share of a balance that is kept over a period, and of an undrawn limit that is drawn by default.
with origins as (
    select * from {{ ref("int_projection_origins") }}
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
        and periods.credit_limit is null
    group by portfolio, origins.origin_number, rollup(periods.segment)
),

conversions as (
    select
        portfolio,
        origins.origin_number,
        coalesce(usage.segment, '(all)') as segment,
        greatest(sum(usage.drawn) / sum(usage.undrawn), 0) as factor
    from {{ ref("int_limit_usage") }} as usage
    inner join origins using (portfolio)
    where usage.default_number <= origins.origin_number
    group by portfolio, origins.origin_number, rollup(usage.segment)
)

select portfolio, origin_number, origins.is_today, segment, run_offs.kept, conversions.factor as conversion_factor
from run_offs
full join conversions using (portfolio, origin_number, segment)
inner join origins using (portfolio, origin_number)
