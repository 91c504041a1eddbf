select
    portfolio,
    'provisions_rejected' as check_name,
    format('{}: {:+.1f} points', segment, 100 * mean_shortfall) as example
from {{ ref("provision_backtests") }}
where is_rejected and reliability = 'adequate'

union all

select distinct portfolio, 'backtest_unrepresentative', segment || ': ' || book_shape from {{ ref("backtests") }}
where book_shape <> 'steady'

union all

select portfolio, 'backtest_rejected', segment || ': ' || estimate || ' at month ' || months_in_default
from {{ ref("backtests") }}
where is_rejected and reliability = 'adequate'

union all

select portfolio, 'backtest_unavailable', null from {{ ref("int_pools") }}
where
    is_portfolio and vintage = 'current'
    and portfolio not in (
        select tests.portfolio from {{ ref("backtests") }} as tests
        where tests.p_value is not null
    )
