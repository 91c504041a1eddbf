-- One test in twenty rejects by chance, so a warning allows for their number.
select
    portfolio,
    'provisions_rejected' as check_name,
    format('{}: {:+.1f} points', segment, 100 * mean_shortfall) as example
from {{ ref("provision_backtests") }}
where reliability = 'adequate'
qualify is_rejected and p_value * count(p_value) over (partition by portfolio) < 0.05

union all

select distinct portfolio, 'backtest_unrepresentative', segment || ': ' || book_shape from {{ ref("backtests") }}
where book_shape <> 'steady'

union all

select portfolio, 'backtest_rejected', segment || ': ' || estimate || ' at month ' || months_in_default
from {{ ref("backtests") }}
where reliability = 'adequate'
qualify is_rejected and p_value * count(p_value) over (partition by portfolio) < 0.05 and book_shape = 'steady'

union all

select portfolio, 'backtest_unavailable', null from {{ ref("int_pools") }}
where
    is_portfolio and vintage = 'current'
    and portfolio not in (
        select tests.portfolio from {{ ref("backtests") }} as tests
        where tests.p_value is not null
    )
