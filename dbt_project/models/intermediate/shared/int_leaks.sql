with entries as (
    select * exclude (drivers), unnest(map_keys(drivers)) as driver, unnest(map_values(drivers)) as value
    from {{ ref("int_loan_fates") }}
),

numbered as (
    select
        *,
        coalesce(try_cast(value as double), epoch(try_cast(value as date))) as number,
        count(*) over (partition by portfolio, driver, value) / count(*) over (partition by portfolio, driver) as share
    from entries
    where driver not in ('obligor_id', 'maturity_date')
),

-- A common value is a group by itself. The others are grouped by their decile, or else together.
grouped as (
    select
        *,
        case
            when value is null or share >= 0.005 then 'is ' || coalesce(value, 'blank')
            when number is null then 'other'
            else cast(
                floor(9.999 * percent_rank() over (partition by portfolio, driver, number is null order by number))
                as varchar
            )
        end as value_group
    from numbered
),

doomed as (
    select portfolio, driver, count(has_defaulted) as loans, sum(has_defaulted) as defaults
    from grouped
    group by portfolio, driver, value_group
),

-- Old loans have left more often, so leaving is explained within each year's new loans.
{%- for outcome, cohort in (("has_left", "first_year"), ("was_liquidated", "portfolio")) %}
    {{ outcome }}_cells as (
        select portfolio, driver, {{ cohort }} as cohort, count({{ outcome }}) as loans, sum({{ outcome }}) as events
        from grouped
        where {{ outcome }} is not null
        group by portfolio, driver, {{ cohort }}, value_group
    ),

    {{ outcome }}_cohorts as (
        select
            portfolio,
            driver,
            sum(events * (1 - events / loans)) as unexplained,
            sum(loans - 1) as freedom,
            sum(events) * (1 - sum(events) / sum(loans)) as variation,
            sum(loans) as loans
        from {{ outcome }}_cells
        group by portfolio, driver, cohort
    ),
{%- endfor %}

found as (
    select portfolio, driver, 'default' as tells from doomed
    group by portfolio, driver
    having
        sum(defaults) filter (where loans >= 20 and defaults >= 0.95 * loans) >= 0.05 * sum(defaults)
        and sum(defaults) < 0.6 * sum(loans)
    {%- for outcome, tells in (("has_left", "repayment"), ("was_liquidated", "liquidation")) %}
        union all
        select portfolio, driver, '{{ tells }}' from {{ outcome }}_cohorts
        group by portfolio, driver
        having
            sum(variation) >= 25
            and sum(unexplained) / nullif(sum(freedom), 0) < 0.1 * sum(variation) / sum(loans)
    {%- endfor %}
)

select portfolio, driver, string_agg(tells, ' and ' order by tells) as tells
from found
-- The links between loans are read as links, and by no model.
where driver not in ('previous_loan_id', 'next_loan_id')
group by portfolio, driver
