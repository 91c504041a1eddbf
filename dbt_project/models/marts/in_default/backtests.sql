select
    portfolio,
    segment,
    tests.estimate,
    tests.months_in_default,
    tests.estimated_at,
    tests.sample_size,
    tests.mean_realised,
    tests.mean_estimate,
    tests.std_difference,
    tests.t_statistic,
    -- ELBE may err either way. LGD in-default fails only by being too low.
    case
        when tests.estimate = 'elbe' then tests.both_tails
        when tests.t_statistic > 0 then tests.both_tails / 2
        else 1 - tests.both_tails / 2
    end as p_value,
    p_value < portfolios.backtest_significance as is_rejected,
    shapes.book_shape,
    case
        when tests.t_statistic is null then 'unknown'
        when tests.sample_size < portfolios.min_sample_size then 'thin'
        when shapes.book_shape <> 'steady' then 'unrepresentative'
        else 'adequate'
    end as reliability
from {{ ref("int_t_tests") }} as tests
inner join {{ ref("int_book_shapes") }} as shapes using (portfolio, segment)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
order by portfolio, segment, tests.estimate, tests.months_in_default
