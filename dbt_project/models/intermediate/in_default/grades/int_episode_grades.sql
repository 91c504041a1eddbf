with graded as (
    {{ grades_of(ref("int_grade_values")) }}
),

-- Only hindsight puts these months in an episode. Among paying loans, they would be the ones bound to fail.
relapsing as (
    select
        episodes.episode_id,
        {{ each_number("cures.cure_number", "cures.relapse_number - 1") }} - episodes.default_number
            as months_in_default,
        'between two defaults' as grade
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_interim_cures") }} as cures on episodes.loan_number = cures.loan_number
    where cures.cure_number >= episodes.default_number and cures.relapse_number <= episodes.end_number
)

select episode_id, months_in_default, coalesce(relapsing.grade, graded.grade) as grade
from graded
left join relapsing using (episode_id, months_in_default)
