with known as (
    select
        predictors.variable,
        known.period_months,
        known.period,
        known.value,
        known.state,
        coalesce(
            predictors.transform,
            case known.kind when 'index' then 'log_diff' when 'growth' then 'level' else 'diff' end
        ) as transform
    from {{ source("landing", "forecast_predictors") }} as predictors
    inner join {{ ref("int_macro_states") }} as known on predictors.variable = known.series
)

select
    known.variable,
    known.period_months,
    known.period,
    known.state,
    {{ transformed("known.transform", "known.value", "previous.value") }} as change
from known
left join known as previous
    on
        known.variable = previous.variable and known.period_months = previous.period_months
        and previous.period = {{ add_months("known.period", "-known.period_months") }}
