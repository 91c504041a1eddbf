with estimated as (
    select
        portfolio,
        coalesce(segment, '(all)') as segment,
        {{ month_from_number("origin_number") }} as origin,
        horizon_months,
        count(*) as loans,
        sum(defaults) as projected_defaults,
        count(*) filter (where has_defaulted) as actual_defaults,
        sum(defaults) / nullif(actual_defaults, 0) as default_ratio,
        {{ complete_sum("loss") }} as projected_loss,
        {{ complete_sum("results.actual_loss") }} as actual_loss,
        {{ complete_sum("loss") }} / nullif({{ complete_sum("results.actual_loss") }}, 0) as loss_ratio,
        count(*) filter (where is_still_open) / nullif(actual_defaults, 0) as open_share,
        sum(surviving_balance) filter (where not is_revolving) as projected_balance,
        sum(results.actual_balance) filter (where not is_revolving) as actual_balance
    from {{ ref("int_backtest_results") }} as results
    group by portfolio, origin_number, horizon_months, rollup(results.segment)
    order by portfolio, origin, segment, horizon_months
)

{{ approved_or("estimated") }}
