-- From each replaced loan to every loan that came after it. A path that returns to its start is a cycle.
with recursive paths as (
    select
        portfolio,
        loan_id as first_id,
        loan_id,
        0 as depth,
        cast(1 as double) as share,
        true as is_followed
    from {{ ref("int_hand_overs") }}

    union all

    select
        paths.portfolio,
        paths.first_id,
        links.next_loan_id as loan_id,
        paths.depth + 1 as depth,
        paths.share * links.share as share,
        paths.is_followed and links.obstacle is null as is_followed
    from paths
    inner join {{ ref("int_hand_overs") }} as links
        on paths.portfolio = links.portfolio and paths.loan_id = links.loan_id
    -- The limit ends a path that runs into a cycle of other loans.
    where (paths.depth = 0 or paths.loan_id <> paths.first_id) and paths.depth < 600
)

select * from paths
