{%- set cell = "portfolio, segment, rating, is_late, is_new, is_maturing" %}
{%- set classes = (
    "bucket > 0 as is_late, coalesce(age < 12, false) as is_new, coalesce(months_left <= 12, false) as is_maturing"
) %}
with provisions as (
    select portfolio, sum(ecl) as ecl from {{ ref("expected_credit_losses") }}
    where stage < 3
    group by portfolio
),

-- A portfolio's tests overlap, so the largest amount stands for them all.
rejected as (
    select
        portfolio,
        format(
            '{}, {}, over {} months: {:.2f} of what came', tests.measure,
            if(tests.grouped_by = 'portfolio', 'all loans', tests.grouped_by || ' ' || tests.group_name),
            tests.horizon_months, coalesce(tests.ratio, 'inf'::double)
        ) as example,
        provisions.ecl * tests.loss_share * abs(tests.actual / tests.projected - 1) as amount
    from {{ ref("projection_tests") }} as tests
    left join provisions using (portfolio)
    where tests.is_rejected
),

tested_loans as (
    select *, {{ classes }} from {{ ref("int_backtest_results") }}
),

last_year as (
    select
        {{ cell }},
        count(*) as loans,
        count(*) filter (where has_defaulted) as defaults,
        sum(actual_loss) / nullif(sum(balance), 0) as loss_rate,
        sum(actual_loss * actual_loss) / nullif(power(sum(balance), 2), 0) as loss_variance
    from tested_loans
    where longest_horizon = 12 and is_followed
    group by all
),

todays_loans as (
    select *, origin_number - origination_number as age, {{ classes }} from {{ ref("int_projected_loans") }}
),

risks as (
    select * from {{ ref("loan_risks") }}
    where scenario = 'base'
),

today as (
    select
        {{ cell }},
        count(*) as loans,
        sum(todays_loans.balance) as balance,
        sum(risks.pd_12m) as defaults,
        sum(risks.ecl_12m) as loss
    from todays_loans
    inner join risks using (portfolio, loan_id, segment)
    group by all
),

effects as (
    {{ python_output(ref("apply_projection"), "economy_effects") }}
),

-- Last year's rates, by arrears, rating, age and maturity, on today's book.
gaps as (
    select
        today.portfolio,
        today.segment,
        sum(today.loss) as loss,
        unnest(['defaults', 'loss']) as measure,
        unnest([sum(today.defaults), sum(today.loss)]) as coming,
        unnest([
            sum(today.loans * last_year.defaults / last_year.loans),
            sum(today.balance * last_year.loss_rate)
        ]) as implied,
        unnest([
            sum(last_year.defaults * power(today.loans / last_year.loans, 2)),
            sum(power(today.balance, 2) * last_year.loss_variance)
        ]) as variance,
        unnest([any_value(effects.defaults), any_value(effects.loss)]) as economy
    from today
    inner join last_year
        on
            {%- for key in cell.split(", ") %}
                {{ "and" if not loop.first }} today.{{ key }} is not distinct from last_year.{{ key }}
            {%- endfor %}
    left join effects on today.portfolio = effects.portfolio and today.segment = effects.segment
    group by today.portfolio, today.segment
    having sum(last_year.defaults) >= 20
),

unexplained as (
    select
        *,
        least(greatest(coming, implied * least(economy, 1)), implied * greatest(economy, 1)) as explained,
        loss * abs(explained / nullif(coming, 0) - 1) as amount
    from gaps
    where coming not between explained / 1.5 and explained * 1.5 and abs(coming - explained) > 3.3 * sqrt(variance)
)

select
    portfolio,
    'projection_backtest_off' as check_name,
    example,
    if(row_number() over (partition by portfolio order by amount desc, example asc) = 1, amount, null) as exposure
from rejected

union all

select
    portfolio,
    'projection_departs',
    format('{}, {}: {:.2f} of last year''s rates', segment, measure, coming / implied),
    if(
        row_number() over (partition by portfolio, segment order by measure desc) = 1,
        if(measure = 'loss', abs(explained - coming), amount),
        null
    )
from unexplained

union all

select
    portfolio,
    'lifetime_departs',
    format('{}: {:.2f} of the life table''s', segment, lifetime_ratio),
    ecl_lifetime * abs(1 / lifetime_ratio - 1)
from {{ ref("int_lifetime_checks") }}
where departs
