with estimated as (
    select
        results.portfolio,
        coalesce(results.segment, '(all)') as segment,
        {{ month_from_number("results.origin_number") }} as origin,
        results.horizon_months,
        count(*) as loans,
        sum(results.defaults) as projected_defaults,
        count(*) filter (where results.has_defaulted) as actual_defaults,
        sum(results.defaults) / nullif(actual_defaults, 0) as default_ratio,
        {{ complete_sum("results.loss") }} as projected_loss,
        {{ complete_sum("results.actual_loss") }} as actual_loss,
        {{ complete_sum("results.loss") }} / nullif({{ complete_sum("results.actual_loss") }}, 0) as loss_ratio,
        count(*) filter (where results.is_still_open) / nullif(actual_defaults, 0) as open_share,
        sum(results.surviving_balance) filter (where not results.is_revolving) as projected_balance,
        sum(results.actual_balance) filter (where not results.is_revolving) as actual_balance
    from {{ ref("int_backtest_results") }} as results
    group by results.portfolio, results.origin_number, results.horizon_months, rollup(results.segment)
    order by results.portfolio, origin, segment, results.horizon_months
)

{{ approved_or("estimated") }}
