{%- set lowest_floor = "(select min(pd_floor) from " ~ ref("input_floors") ~ ")" %}
with bounds as (
    {{ python_output(ref("fit_pd_bounds"), "bounds") }}
),

margined as (
    select
        portfolio,
        segment,
        rating,
        grades.* exclude (portfolio, segment, rating),  -- noqa: RF02
        bounds.bound as low_default_bound,
        grades.long_run_default_rate * (portfolios.margin_a + portfolios.margin_b)
        + portfolios.margin_c_std_errors * greatest(grades.std_error, grades.binomial_error) as margin_of_conservatism,
        grades.long_run_default_rate + margin_of_conservatism as with_margins
    from {{ ref("int_grade_averages") }} as grades
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join bounds using (portfolio, segment, rating)
),

-- A small grade that looks riskier than worse ones is pooled with them, or one chance default would lift them all.
pooled as (
    select
        own.portfolio,
        own.segment,
        own.rating,
        sum(worse.with_margins * worse.obligor_years) over up_to / nullif(sum(worse.obligor_years) over up_to, 0)
            as with_margins
    from margined as own
    inner join margined as worse
        on own.portfolio = worse.portfolio and own.segment = worse.segment and own.grade_rank <= worse.grade_rank
    where own.defaults < 20 and own.obligor_years > 0
    window up_to as (partition by own.portfolio, own.segment, own.rating order by worse.grade_rank)
),

lowest as (
    select portfolio, segment, rating, min(with_margins) as with_margins from pooled
    group by all
),

-- A small grade's bound says only that little is known. It is no riskier than a worse grade with more behind it.
bounded as (
    select
        own.*,
        greatest(least(own.with_margins, lowest.with_margins), case
            when own.is_pooled then own.low_default_bound
            when own.defaults < 20 then least(own.low_default_bound, (
                select min(greatest(worse.with_margins, worse.low_default_bound)) from margined as worse
                where
                    worse.portfolio = own.portfolio and worse.segment = own.segment
                    and worse.grade_rank > own.grade_rank and worse.obligor_years > own.obligor_years
            ))
        end) as own_pd
    from margined as own
    left join lowest
        on own.portfolio = lowest.portfolio and own.segment = lowest.segment and own.rating = lowest.rating
),

estimated as (
    select
        portfolio,
        segment,
        rating,
        grade_rank,
        cast(years as integer) as years,
        obligor_years,
        defaults,
        long_run_default_rate,
        std_error,
        margin_of_conservatism,
        low_default_bound,
        {{ at_most(at_least("if(grade_rank is null, own_pd, max(own_pd) over up_to)", lowest_floor), 0.9999) }} as pd
    from bounded
    window up_to as (partition by portfolio, segment, grade_rank is null order by grade_rank)
    order by portfolio, segment, grade_rank, rating
)

{{ approved_or("estimated") }}
