-- Paragraph 136: each linked loan, and the first loans whose histories it continues.
with links as (
    select * from {{ ref("int_hand_overs") }}
    where obstacle is null
),

arrivals as (
    select
        portfolio,
        next_loan_id as loan_id,
        max(hand_over_month) as arrival_month,
        sum(share * booked_share_of_drawings) as booked_share_of_drawings
    from links
    group by portfolio, next_loan_id
),

paths as (
    select paths.*
    from {{ ref("int_link_paths") }} as paths
    inner join links on paths.portfolio = links.portfolio and paths.first_id = links.loan_id
    left join arrivals on paths.portfolio = arrivals.portfolio and paths.first_id = arrivals.loan_id
    where paths.is_followed and arrivals.loan_id is null
)

select
    portfolio,
    loan_id,
    paths.first_id as history_id,
    paths.depth,
    paths.share,
    -- A loan that several share is counted once among the input rows.
    paths.first_id = min(paths.first_id) over (partition by portfolio, loan_id) as is_first_copy,
    links.next_loan_id is not null as is_replaced,
    links.hand_over_month,
    links.settled_from,
    links.last_owing_month,
    links.booked_share_of_recoveries,
    arrivals.arrival_month,
    arrivals.booked_share_of_drawings
from paths
left join links using (portfolio, loan_id)
left join arrivals using (portfolio, loan_id)
