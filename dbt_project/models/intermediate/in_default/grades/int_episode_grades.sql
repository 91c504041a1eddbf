-- Paragraphs 149, 176 and 177: each loan's grade in each month of its default. A band holds its upper bound.
with placed as (
    select
        known.* replace (drivers.cuts as cuts),
        len(list_filter(drivers.cuts, lambda cut: cut < round(known.number, 9))) as band  -- noqa: RF02
    from {{ ref("int_grade_values") }} as known
    inner join {{ ref("par_grade_cuts") }} as drivers using (portfolio, segment, driver)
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
),

graded as (
    select
        episode_id,
        months_in_default,
        string_agg(
            driver || ' ' || case
                when cuts is null then coalesce(value, 'unknown')
                when number is null then 'unknown'
                when band = 0 then format('up to {:.10g}', cuts[1])
                when band = len(cuts) then format('over {:.10g}', cuts[band])
                else format('{:.10g} to {:.10g}', cuts[band], cuts[band + 1])
            end,
            ', ' order by position
        ) as grade
    from placed
    group by episode_id, months_in_default
)

select episode_id, months_in_default, coalesce(relapsing.grade, graded.grade) as grade
from graded
left join relapsing using (episode_id, months_in_default)
