-- Worked from balances by age and the curves, not from defaulted_exposures, so that each checks the other.
with buckets as (
    select
        portfolio,
        segment,
        as_of_month,
        curve_month as months_in_default,
        input_floor,
        count(*) as loans,
        {{ complete_sum("balance") }} as balance
    from {{ ref("int_open_episodes") }}
    group by all
),

valued as (
    select
        portfolio,
        unnest([segment, '(all)']) as reported_segment,
        buckets.as_of_month,
        buckets.loans,
        buckets.balance,
        buckets.balance * curves.elbe as expected_loss,
        12.5 * buckets.balance * (greatest(curves.lgd_in_default, buckets.input_floor) - curves.elbe) as rwa
    from buckets
    inner join {{ ref("in_default_curves") }} as curves using (portfolio, segment, months_in_default)
    where curves.method = 'eba'
),

totals as (
    select
        portfolio,
        reported_segment as segment,
        as_of_month,
        cast(sum(loans) as bigint) as loans,
        {{ complete_sum("balance") }} as balance,
        {{ complete_sum("expected_loss") }} as expected_loss,
        {{ complete_sum("rwa") }} as rwa
    from valued
    group by portfolio, reported_segment, as_of_month
)

select
    *,
    expected_loss / nullif(balance, 0) as elbe,
    (expected_loss + rwa / 12.5) / nullif(balance, 0) as lgd_in_default
from totals
order by portfolio, segment
