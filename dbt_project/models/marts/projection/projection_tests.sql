-- The latest origin is tested alone, and the earlier ones, with their two years, together.
with cells as (
    select
        portfolio,
        horizon_months,
        measure,
        grouped_by,
        group_name,
        count(distinct origin_number) as origins,
        {{ month_from_number("min(origin_number)") }} as first_origin,
        sum(events) as events,
        sum(projected) as projected,
        sum(actual) as actual,
        greatest(sum(variance), sum(power(actual - projected, 2))) as variance,
        sum(loss) as loss,
        sum(balance) as balance
    from {{ ref("int_backtest_measures") }}
    group by portfolio, horizon_months, measure, grouped_by, group_name
),

-- Only the past fits count: today's has seen the miss, and would excuse it as chance.
economies as (
    select portfolio, max(shared_spread) as shared_spread from {{ ref("int_shared_spreads") }}
    where origin_number is not null
    group by portfolio
),

-- The past fit had an error of its own, and a period's loans share what the economy's series do not show.
scored as (
    select
        cells.*,
        if(cells.measure in ('defaults', 'loss'), greatest(economies.shared_spread, 0.05), 0.03) as shared,
        sqrt(1.5 * cells.variance / power(cells.projected, 2) + shared * shared / cells.origins) as relative_error,
        2 * (sqrt(greatest(cells.actual, 0) / cells.projected) - 1) / relative_error as z,
        -- Half of the 5% goes to the portfolio's totals, and half to all of its groups.
        2 * count(*) over (partition by cells.portfolio, cells.grouped_by = 'portfolio') as multiplicity,
        cells.loss / max(cells.loss) over (partition by cells.portfolio, cells.horizon_months, cells.measure)
            as loss_share
    from cells
    left join economies on cells.portfolio = economies.portfolio
    where
        cells.projected > 0 and (cells.events >= 10 or (cells.measure = 'defaults' and cells.actual >= 10))
        and (cells.measure <> 'balance' or greatest(cells.projected, cells.actual) > 0.1 * cells.balance)
),

estimated as (
    select
        portfolio,
        horizon_months,
        measure,
        grouped_by,
        group_name,
        first_origin,
        origins,
        projected,
        actual,
        projected / nullif(actual, 0) as ratio,
        z,
        least(2 * {{ normal_cdf("-abs(z)") }} * multiplicity, 1) as p_value,
        p_value < 0.05 and abs(projected - actual) > 0.2 * actual as is_rejected,
        loss_share
    from scored
    order by portfolio, horizon_months, measure, grouped_by, group_name
)

{{ approved_or("estimated") }}
