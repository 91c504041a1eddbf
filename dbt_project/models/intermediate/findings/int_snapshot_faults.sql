-- A move must pass its bound, and also be twice the largest of the year before, since young books grow fast and
-- short loans leave fast.
{%- set moves = {
    "loans_fell": "1 - loans / loans_before",
    "loans_rose": "loans / loans_before - 1",
    "balance_fell": "1 - balance / balance_before",
    "balance_rose": "balance / balance_before - 1",
    "exits": "unexplained_exits / loans_before",
} %}
with paired as (
    select
        *,
        nullif(lag(loans) over by_month, 0) as loans_before,
        nullif(lag(balance) over by_month, 0) as balance_before,
        min(ledger_entries) over half_year as fewest_entries,
        avg(ledger_entries) over half_year as usual_entries
    from {{ ref("snapshots") }}
    where loans is not null
    window
        by_month as (partition by portfolio order by month),
        half_year as (partition by portfolio order by month rows between 6 preceding and 1 preceding)
),

latest as (
    select
        {%- for name, move in moves.items() %}
            {{ move }} as {{ name }},
            2 * coalesce(max({{ move }}) over year_before, 0) as usual_{{ name }},
        {%- endfor %}
        *
    from paired
    window year_before as (partition by portfolio order by month rows between 12 preceding and 1 preceding)
    qualify month = max(month) over (partition by portfolio)
),

faults as (
    select
        portfolio,
        greatest(latest.balance, latest.balance_before) as exposure,
        strftime(latest.month, '%Y-%m') as named,
        least(gate.max_book_fall * sqrt(portfolios.step_months), 0.9) as fall,
        gate.max_row_rise * portfolios.step_months as rise,
        unnest([
            case
                when
                    latest.loans_before >= gate.min_loans
                    and (
                        latest.loans_fell > greatest(fall, least(latest.usual_loans_fell, 0.9))
                        or latest.loans_rose > greatest(rise, latest.usual_loans_rose)
                    )
                    then format('its loans went from {:,} to {:,} in {}', latest.loans_before, latest.loans, named)
            end,
            case
                when
                    latest.loans_before >= gate.min_loans
                    and (
                        latest.balance_fell > greatest(fall, least(latest.usual_balance_fell, 0.9))
                        or latest.balance_rose > greatest(rise, latest.usual_balance_rose)
                    )
                    then format(
                        'its balance went from {:,} to {:,} in {}',
                        round(latest.balance_before)::hugeint, round(latest.balance)::hugeint, named
                    )
            end,
            case
                when
                    latest.unexplained_exits >= gate.min_loans / 2
                    and latest.exits > greatest(gate.max_unexplained_exits, latest.usual_exits)
                    then format(
                        '{:,} of {:,} loans left in {} with no closure',
                        latest.unexplained_exits, latest.loans_before, named
                    )
            end,
            case
                when
                    latest.usual_entries >= 5
                    and latest.ledger_entries < least(latest.usual_entries / 4, latest.fewest_entries / 2)
                    then format(
                        'its ledger has {:,} entries for {}, where {:.0f} are usual',
                        latest.ledger_entries, named, latest.usual_entries
                    )
            end,
            case
                when
                    latest.loans >= gate.min_loans and not portfolios.is_register
                    and {{ months_apart("latest.month", "portfolios.as_of_month") }} >= portfolios.step_months
                    then format(
                        'it stands at {}, but its last snapshot is of {}',
                        strftime(portfolios.as_of_month, '%Y-%m'), named
                    )
            end
        ]) as fault
    from latest
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    cross join {{ source("landing", "gate") }} as gate
)

select portfolio, fault, exposure from faults
where fault is not null

union all

select portfolio, 'its panel has no rows', null from {{ ref("int_portfolios") }}
where has_panel and last_panel_month is null

union all

-- Of a panel that comes as a file for each month, the last by name is the latest.
select portfolio, max(source_file) || ' has no rows', null from {{ ref("stg_landing__panel_files") }}
group by portfolio
having max_by(row_count, source_file) = 0 and sum(row_count) > 0
