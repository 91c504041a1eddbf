{#
    The path that each scenario of lgd.yml gives a series after an origin.

    `origins` has owner, variable, period_months, origin and horizon. `history` has the columns of
    int_macro_by_frequency. There is a row for each step up to the
    path's last. A path that starts late is reached in a straight line from the last value known.
    A spliced path is scaled so that its last value up to the origin, or else its first, equals the history's.
#}
{% macro scenario_levels(origins, history) -%}
    with starts as (
        select origins.*, known.value as last_value
        from {{ origins }} as origins
        asof inner join {{ history }} as known
            on
                origins.variable = known.series and origins.period_months = known.period_months
                and origins.origin >= known.period
    ),

    months as (
        select
            scenario, series, unit, value, is_spliced,
            {{ month_number("period") }} + {{ each_number(0, "period_months - 1") }} as month_number,
            case when starts_next then min({{ month_number("period") }}) over (partition by scenario) end as moved_from
        from {{ ref("int_scenario_paths") }}
        where origin = 'lgd.yml' and scenario not in (select scenario from {{ ref("int_scenario_jumps") }})
    ),

    stepped as (
        select
            starts.owner,
            months.scenario,
            starts.variable,
            starts.period_months,
            starts.last_value,
            months.unit = 'annualised_growth' as is_growth,
            months.is_spliced,
            cast(floor(
                (
                    months.month_number
                    - coalesce(months.moved_from, {{ month_number("starts.origin") }} + starts.period_months)
                )
                / starts.period_months
            ) + 1 as integer) as step,
            starts.horizon,
            avg(months.value) as value
        from starts
        inner join months on starts.variable = months.series
        group by all
    ),

    given as (
        select * replace (
            case
                when is_spliced then value * last_value / arg_min(value, (step > 0, abs(step))) over path
                else value
            end as value
        )
        from stepped
        window path as (partition by owner, scenario, variable)
        qualify step >= 1
    ),

    grid as (
        select
            owner, scenario, variable, period_months, last_value, is_growth,
            {{ each_number(1, "max(step)") }} as step,
            horizon
        from given
        group by owner, scenario, variable, period_months, last_value, is_growth, horizon
        having min(given.step) <= horizon
    ),

    neighbours as (
        select
            grid.*,
            coalesce(last_value(given.value ignore nulls) over earlier, grid.last_value) as value_before,
            coalesce(max(given.step) over earlier, 0) as step_before,
            last_value(given.value ignore nulls) over later as value_after,
            min(given.step) over later as step_after
        from grid
        left join given using (owner, scenario, variable, step)
        window
            earlier as (partition by owner, scenario, variable order by grid.step),
            later as (partition by owner, scenario, variable order by grid.step desc)
    )

    select
        owner,
        scenario,
        variable,
        step,
        last_value,
        case
            when is_growth then last_value * product(power(1 + value_after, period_months / 12)) over (
                partition by owner, scenario, variable order by step
            )
            else value_before + (value_after - value_before) * (step - step_before)
            / greatest(step_after - step_before, 1)
        end as level
    from neighbours
    qualify step <= horizon
{%- endmacro %}
