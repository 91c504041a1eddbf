-- In a young or growing book they are mostly quick cures, and in a shrinking one mostly slow liquidations.
with ages as (
    select
        episodes.portfolio,
        unnest([episodes.segment, '(all)']) as segment,
        {{ months_apart("episodes.default_month", "portfolios.as_of_month") }} as age
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
),

counts as (
    select
        portfolio,
        segment,
        max(age) as oldest,
        count(*) filter (where age < 36) as recent,
        count(*) filter (where age between 36 and 71) as earlier
    from ages
    group by portfolio, segment
)

select
    portfolio,
    segment,
    case
        when oldest < 71 then 'young'
        when recent > 1.2 * earlier then 'growing'
        when earlier > 1.2 * recent then 'shrinking'
        else 'steady'
    end as book_shape
from counts
