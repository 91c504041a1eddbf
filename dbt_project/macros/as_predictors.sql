{#
    Macro series as forecasts read them. `change` is stationary. `condition` is the state of the economy that a
    scenario moves: growth for a series read as `log_diff`, and otherwise the level.
#}
{% macro as_predictors(history) -%}
    with known as (
        select
            predictors.variable,
            known.period_months,
            known.period,
            known.value,
            coalesce(
                predictors.transform,
                case
                    when known.unit = 'level' and min(known.value) over (partition by known.series) > 0 then 'log_diff'
                    else 'diff'
                end
            ) as transform
        from {{ source("landing", "forecast_predictors") }} as predictors
        inner join {{ history }} as known on predictors.variable = known.series
    )

    select
        known.variable,
        known.period_months,
        known.period,
        known.transform,
        {{ transformed("known.transform", "known.value", "previous.value") }} as change,
        case when known.transform = 'log_diff' then change else known.value end as condition
    from known
    left join known as previous
        on
            known.variable = previous.variable and known.period_months = previous.period_months
            and previous.period = {{ add_months("known.period", "-known.period_months") }}
{%- endmacro %}
