-- Worked from balances by age and the curves, not from defaulted_exposures, so that each checks the other.
with buckets as (
    select
        portfolio,
        segment,
        as_of_month,
        curve_month as months_in_default,
        input_floor,
        count(*) as loans,
        case when count(balance) = count(*) then sum(balance) end as balance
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

-- A total that left out an unknown part would pass for the whole.
totals as (
    select
        portfolio,
        reported_segment as segment,
        as_of_month,
        cast(sum(loans) as bigint) as loans,
        case when count(balance) = count(*) then sum(balance) end as balance,
        case when count(expected_loss) = count(*) then sum(expected_loss) end as expected_loss,
        case when count(rwa) = count(*) then sum(rwa) end as rwa
    from valued
    group by portfolio, reported_segment, as_of_month
)

select
    *,
    expected_loss / nullif(balance, 0) as elbe,
    (expected_loss + rwa / 12.5) / nullif(balance, 0) as lgd_in_default
from totals
order by portfolio, segment
