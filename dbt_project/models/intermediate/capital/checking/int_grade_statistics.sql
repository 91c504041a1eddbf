-- Each cohort's AUC with DeLong's variance, and the concentration of its grades, by the ECB's instructions of 2019.
with grades as (
    select
        *,
        obligors - defaults as survivors,
        (sum(obligors - defaults) over up_to - survivors / 2) / nullif(sum(obligors - defaults) over cohort, 0)
            as survivors_beaten,
        1 - (sum(defaults) over up_to - defaults / 2) / nullif(sum(defaults) over cohort, 0) as defaults_above,
        obligors / sum(obligors) over cohort as share
    from {{ ref("int_grade_years") }}
    where grade_rank is not null
    window
        cohort as (partition by portfolio, segment, month_number),
        up_to as (partition by portfolio, segment, month_number order by grade_rank)
),

scales as (
    select portfolio, segment, count(grade_rank) as grades from {{ ref("pd_grades") }}
    group by all
)

select
    portfolio,
    segment,
    grades.month_number,
    grades.months_back,
    scales.grades,
    sum(grades.obligors) as obligors,
    sum(grades.defaults) as all_defaults,
    sum(grades.defaults * grades.survivors_beaten) / nullif(all_defaults, 0) as auc,
    (sum(grades.defaults * power(grades.survivors_beaten, 2)) / nullif(all_defaults, 0) - auc * auc)
    / nullif(all_defaults - 1, 0)
    + (sum(grades.survivors * power(grades.defaults_above, 2)) / nullif(sum(grades.survivors), 0) - auc * auc)
    / nullif(sum(grades.survivors) - 1, 0) as auc_variance,
    sqrt(greatest(scales.grades * sum(power(grades.share, 2)) - 1, 0)) as coefficient_of_variation
from grades
inner join scales using (portfolio, segment)
where scales.grades > 1
group by portfolio, segment, grades.month_number, grades.months_back, scales.grades
