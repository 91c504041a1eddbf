-- Its worth is its flows since and, for one still in default, its claim less its provision by the same curves.
with valued as (
    select
        members.*,
        pools.portfolio,
        pools.segment,
        pools.vintage,
        last_year.cutoff_month as estimated_at,
        months.balance + months.written_off as claim,
        {{ completed_recoveries("members", "coalesce(graded.elbe, curves.elbe)") }} as recoveries
    from {{ ref("int_pool_episodes") }} as members
    inner join {{ ref("int_pools") }} as pools on members.pool_id = pools.pool_id
    inner join {{ ref("int_pools") }} as last_year
        on pools.portfolio = last_year.portfolio and pools.segment = last_year.segment and last_year.vintage = 'prior'
    inner join {{ ref("int_segment_estimates") }} as curves
        on last_year.pool_id = curves.pool_id and members.age = curves.months_in_default
    left join {{ ref("int_episode_months") }} as months
        on members.episode_id = months.episode_id and members.age = months.months_in_default
    left join {{ ref("int_episode_grades") }} as grades
        on members.episode_id = grades.episode_id and members.age = grades.months_in_default
    left join {{ ref("int_grade_curves") }} as graded
        on curves.pool_id = graded.pool_id and members.age = graded.months_in_default and grades.grade = graded.grade
    where pools.is_segment
)

select
    opening.portfolio,
    opening.segment,
    opening.estimated_at,
    opening.claim,
    (opening.recoveries - opening.discounted_recoveries) / opening.discounted_claim as expected_share,
    -- Paragraph 160: the curves count no gain, and so neither does their test.
    {{ at_most("(closing.recoveries - opening.discounted_recoveries) / opening.discounted_claim", 1) }}
        as realised_share
from valued as opening
inner join valued as closing on opening.episode_id = closing.episode_id and closing.vintage = 'current'
where
    opening.vintage = 'prior' and not opening.is_resolved and opening.discounted_claim > 0
    and {{ is_sizeable("opening.claim", "opening.ead") }}
    -- A loan whose rows had stopped shows nothing.
    and (closing.is_resolved or closing.age > opening.age)
