with loans as (
    select * from {{ ref("capital_requirements") }}
),

grades as (
    select portfolio, segment as graded_segment, rating as grade, years, low_default_bound
    from {{ ref("pd_grades") }}
),

rules as (
    {{ capital_rules() }}
),

by_loan as (
    select
        loans.portfolio,
        unnest([
            case when loans.exposure_class is null then 'no_capital_class' end,
            case when loans.exposure_class is not null and loans.rwa is null then 'rwa_unknown' end,
            case when loans.exposure_class is not null and performing.lacks_factor then 'conversion_factor_unseen' end,
            case
                when loans.pd_source = 'grade' and grades.years = 0 and grades.low_default_bound is null
                    then 'pd_grade_unseen'
            end,
            case
                when
                    (
                        loans.exposure_class = 'large_financial'
                        or performing.sales_in_euros > rules.largest_advanced_sales
                    )
                    and performing.lgd_source <> 'own'
                    then 'foundation_lgd_due'
            end,
            case
                when loans.exposure_class = 'mortgage' and loans.backstop > 0 and secured.secured_share = 0
                    then 'backstop_unsecured'
            end
        ]) as check_name,
        loans.loan_id as example,
        loans.ead as exposure
    from loans
    left join {{ ref("int_performing_capital") }} as performing using (portfolio, loan_id)
    left join {{ ref("int_open_episodes") }} as secured using (portfolio, loan_id)
    left join grades
        on loans.portfolio = grades.portfolio and loans.segment = grades.graded_segment and loans.rating = grades.grade
    cross join rules
),

graded as (
    select portfolio, segment, sum(ead) as ead, bool_or(rating <> '(unrated)') as has_grades from loans
    where pd_source = 'grade' and rwa is not null
    group by all
),

years as (
    select portfolio, segment, sum(defaults) / sum(obligors) as default_rate from {{ ref("int_grade_years") }}
    group by portfolio, segment, month_number
),

-- Paragraphs 82 to 85: five years at least, with good and bad ones among them.
histories as (
    select
        portfolio,
        segment,
        case
            when count(*) < 5 then format('{}: {} year(s)', segment, count(*))
            when max(default_rate) < 1.5 * avg(default_rate) then format('{}: no bad year', segment)
        end as fault
    from years
    group by portfolio, segment
),

tests as (
    select *, count(tested_pd) over (partition by portfolio) as tested from {{ ref("pd_backtests") }}
),

exposures as (
    select portfolio, segment, rating, sum(ead) as ead from loans
    where pd_source = 'grade' and rwa is not null
    group by all
)

select * from by_loan
where check_name is not null

union all

select portfolio, 'pd_history_short', histories.fault, graded.ead
from graded
inner join histories using (portfolio, segment)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
where histories.fault is not null and portfolios.calibration is null

union all

select portfolio, 'pd_history_short', format('{}: {} year(s)', segment, max(grades.years)), any_value(graded.ead)
from graded
inner join {{ ref("pd_grades") }} as grades using (portfolio, segment)
where exists (select 1 from {{ source("landing", "calibration") }})
group by portfolio, segment
having max(grades.years) < 5

union all

select portfolio, 'ratings_unordered', graded.segment, graded.ead
from graded
inner join {{ ref("int_rated_books") }} as books using (portfolio)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
where books.is_rated and not portfolios.has_ratings

union all

select portfolio, 'rating_has_hindsight', graded.segment, graded.ead
from graded
inner join {{ ref("int_leaks") }} as leaks using (portfolio)
where leaks.driver = 'rating'

union all

-- Of the many grades that are tested, one in twenty would be rejected by chance.
select
    portfolio,
    'pd_rejected',
    format('{}, {}: {:.2f}% came', segment, rating, 100 * tests.default_rate),
    exposures.ead
from tests
inner join {{ ref("pd_grades") }} as grades using (portfolio, segment, rating)
inner join exposures using (portfolio, segment, rating)
where tests.jeffreys_p_value * tests.tested < 0.05 and tests.default_rate > grades.pd
