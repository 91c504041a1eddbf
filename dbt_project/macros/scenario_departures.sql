{#
    The rows of `history` with their `state`: what a link reads, and a scenario moves. That is a rate itself, the
    logarithm of an index, or the sum of a growth rate. `drift` is its mean change in a period, and nil for a rate.
#}
{% macro macro_states(history) -%}
    with states as (
        select
            known.*,
            traits.kind,
            traits.direction,
            case traits.kind
                when 'index' then ln(known.value)
                when 'growth' then sum(known.value * known.period_months / 12) over (
                    partition by known.series, known.period_months order by known.period
                )
                else known.value
            end as state
        from {{ history }} as known
        inner join {{ ref("int_macro_traits") }} as traits on known.series = traits.series
    )

    select
        *,
        case
            when kind = 'rate' then 0
            else
                (arg_max(state, period) over whole - arg_min(state, period) over whole) * period_months
                / greatest(date_diff('month', min(period) over whole, max(period) over whole), 1)
        end as drift
    from states
    window whole as (partition by series, period_months)
{%- endmacro %}

{# How far a row of scenario_levels has taken the state from the origin. `path` is its window. #}
{% macro state_change(kind, period_months) -%}
    case {{ kind }}
        when 'index' then ln(greatest(levels.level / levels.last_value, 1e-9))
        when 'growth' then sum(levels.level * {{ period_months }} / 12) over path
        else levels.level - levels.last_value
    end
{%- endmacro %}

{#
    How far each scenario's state lies, at each step, from a base in which a rate stays put and the others drift.
    After a path ends, it keeps its distance.
#}
{% macro scenario_departures(origins) -%}
    with levels as (
        {{ scenario_levels(origins, ref("int_macro_by_frequency")) }}
    ),

    traits as (
        select distinct series as variable, period_months, kind, direction, drift from {{ ref("int_macro_states") }}
    ),

    grid as (
        select owner, scenario, variable, period_months, {{ each_number(1, "horizon") }} as step
        from (select distinct owner, scenario, variable from levels) as paths
        inner join {{ origins }} as origins using (owner, variable)
    ),

    given as (
        select
            owner,
            scenario,
            variable,
            step,
            traits.direction,
            case when levels.level is not null then {{ state_change("traits.kind", "period_months") }} end
            - step * traits.drift as departure
        from grid
        inner join traits using (variable, period_months)
        left join levels using (owner, scenario, variable, step)
        window path as (partition by owner, scenario, variable order by step)
    )

    select * replace ({{ last_known("departure", "owner, scenario, variable", "step") }} as departure) from given
{%- endmacro %}

{#
    Each pair of scenarios, the base among them, and step up to which the first is nowhere `better` than the other and
    somewhere `worse`. A series that a scenario leaves out is at the base, and one without a direction must be equal.
#}
{% macro scenario_order(departures) -%}
    with scenarios as (
        select owner, scenario from {{ departures }}
        union
        select owner, 'base' from {{ departures }}
    ),

    complete as (
        select owner, scenario, variable, step, cells.direction, coalesce(given.departure, 0) as departure
        from (select distinct owner, variable, step, direction from {{ departures }}) as cells
        inner join scenarios using (owner)
        left join {{ departures }} as given using (owner, scenario, variable, step)
    ),

    gaps as (
        select
            owner,
            own.scenario as worse,
            other.scenario as better,
            step,
            coalesce(own.direction * (own.departure - other.departure), -abs(own.departure - other.departure)) as gap
        from complete as own
        inner join complete as other using (owner, variable, step)
    )

    select distinct owner, worse, better, step from gaps
    window so_far as (partition by owner, worse, better order by step)
    qualify min(gap) over so_far > -1e-9 and max(gap) over so_far > 1e-9
{%- endmacro %}
