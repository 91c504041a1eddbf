{{ config(meta={"refuses": true}) }}

with points as (
    select
        *,
        count(*) over (partition by curve_id, horizon_months) as rows_at_horizon,
        lag(value) over (partition by curve_id order by horizon_months) as value_before
    from {{ ref("int_own_curves") }}
),

faults as (
    select
        *,
        case
            when figure = 'ead' and loan_id is null then 'own_ead_without_loan'
            when rows_at_horizon > 1 then 'own_estimate_repeated'
            when figure = 'pd' and value < value_before then 'own_pd_falls'
            when
                scenario <> 'base'
                and scenario not in (select own.scenario from {{ source("landing", "scenarios") }} as own)
                then 'own_scenario_unknown'
        end as fault
    from points
)

select
    concat_ws(
        ', ',
        faults.source_file,
        {%- for key in ("portfolio", "loan_id", "rating", "segment", "scenario") %}
            '{{ key | replace("_id", "") }} `' || faults.{{ key }} || '`',
        {%- endfor %}
        format('`{}` at {} months', faults.figure, faults.horizon_months)
    ) || ': ' || messages.message as message
from faults
inner join {{ ref("messages") }} as messages on faults.fault = messages.check_name
qualify row_number() over (
    partition by faults.portfolio, faults.fault order by faults.curve_id, faults.horizon_months
) = 1
