-- EBA/GL/2017/16, paragraphs 73 and 81: the plain mean of each grade's yearly rates. Every listed rating has a row.
-- A grade with under 20 defaults needs a bound: on its own counts, or with all worse grades if those too have under 20.
with seen as (
    select
        portfolio,
        segment,
        rating,
        grade_rank,
        count(*) as years,
        sum(obligors) as obligor_years,
        sum(defaults) as defaults,
        avg(default_rate) as long_run_default_rate,
        stddev_samp(default_rate) / sqrt(count(*)) as std_error,
        sqrt(avg(default_rate) * (1 - avg(default_rate)) * sum(1 / obligors)) / count(*) as binomial_error
    from {{ ref("int_grade_years") }}
    group by portfolio, segment, rating, grade_rank
),

segments as (
    select distinct portfolio, segment from seen
    where grade_rank is not null
),

rated_books as (
    select * from {{ ref("int_rated_books") }}
    where is_rated
),

unseen as (
    select
        portfolio,
        segments.segment,
        unnest(portfolios.ratings) as rating,
        cast(generate_subscripts(portfolios.ratings, 1) as integer) as grade_rank,
        0 as years,
        0 as obligor_years,
        0 as defaults
    from segments
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    semi join rated_books using (portfolio)
),

grades as (
    select * from seen
    union all by name
    select unseen.* from unseen
    anti join seen using (portfolio, segment, rating)
)

select
    portfolio,
    grades.* exclude (portfolio),  -- noqa: RF02
    portfolios.low_default_confidence as confidence,
    grades.grade_rank is not null and sum(grades.defaults) over with_worse < 20 as is_pooled,
    case when is_pooled then sum(grades.defaults) over with_worse when grades.defaults < 20 then grades.defaults end
        as bound_defaults,
    if(is_pooled, sum(grades.obligor_years) over with_worse, grades.obligor_years) as bound_obligors
from grades
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
window with_worse as (partition by portfolio, grades.segment, grades.grade_rank is null order by grades.grade_rank desc)
