-- Paragraph 158: an open workout's loss is its flows so far, and the ELBE at its age on what it still owes.
with completed as (
    select
        members.*,
        {{ loss_rate(
            "members.ead",
            "members.discounted_recoveries"
            ~ " + case when members.is_resolved then 0 else members.discounted_claim * (1 - curve.elbe) end",
            "members.drawn",
        ) }} as unfloored_lgd
    from {{ ref("int_pool_episodes") }} as members
    inner join {{ ref("int_elbe_long_run") }} as curve
        on members.pool_id = curve.pool_id and members.age = curve.months_in_default
)

-- Paragraph 160.
select
    * exclude (unfloored_lgd),
    {{ at_least("unfloored_lgd", 0) }} as lgd
from completed
