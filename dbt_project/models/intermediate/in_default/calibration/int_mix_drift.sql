-- With `is_clear`, chance would move it so far about once in a thousand.
with counts as (
    select
        portfolio,
        segment,
        dimension,
        band,
        coalesce(approved.loans, 0) as approved_loans,
        coalesce(today.loans, 0) as today_loans,
        sum(approved.loans) over mix as approved_total,
        sum(today.loans) over mix as today_total,
        1 / approved_total + 1 / today_total as noise
    from {{ ref("par_book_mix") }} as approved
    full join {{ ref("int_book_mix") }} as today using (portfolio, segment, dimension, band)
    window mix as (partition by portfolio, segment, dimension)
),

-- Half a loan keeps an empty band's logarithm finite.
shares as (
    select
        *,
        greatest(approved_loans, 0.5) / approved_total as approved_share,
        greatest(today_loans, 0.5) / today_total as today_share
    from counts
    where noise is not null
)

select
    portfolio,
    segment,
    'mix_by_' || dimension as measure,
    0 as approved,
    sum((today_share - approved_share) * ln(today_share / approved_share)) as today,
    any_value(today_total) as sample_size,
    -- The index over `noise` is chi-squared. This is Wilson and Hilferty's quantile of that.
    2 / (9 * greatest(count(*) - 1, 1)) as spread,
    today / any_value(noise) > greatest(count(*) - 1, 1) * power(1 - spread + 3.09 * sqrt(spread), 3) as is_clear
from shares
where dimension <> 'last_year'
group by portfolio, segment, dimension

union all by name

select
    portfolio,
    segment,
    'default_rate' as measure,
    approved_loans / approved_total as approved,
    today_loans / today_total as today,
    today_total as sample_size,
    (approved_loans + today_loans) / (approved_total + today_total) as pooled,
    abs(today - approved) > 3.29 * sqrt(pooled * (1 - pooled) * noise) as is_clear
from shares
where band = 'defaulted' and dimension = 'last_year'
