with tests as (
    {{ python_output(ref("backtest_pds"), "tests") }}
)

select
    portfolio,
    segment,
    rating,
    {{ month_from_number("month_number") }} as cohort_month,
    trials.obligors,
    trials.defaults,
    trials.default_rate,
    trials.tested_pd,
    tests.p_value as jeffreys_p_value,
    tests.p_value < portfolios.backtest_significance as is_rejected
from {{ ref("int_pd_trials") }} as trials
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join tests using (portfolio, segment, rating, month_number)
order by portfolio, segment, month_number, trials.grade_rank, rating
