-- The opening and the closing have columns of their own, so that no column holds both a total and its parts.
with steps as (
    select
        portfolio, to_month, from_month, entity, segment, stage, step, step_number, other_stage, gross_amount,
        allowance, 0 as recovered
    from {{ ref("allowance_movements") }}
    union all
    select portfolio, month, null, entity, segment, 3, 'recoveries', 14, null, 0, 0, debit - credit
    from {{ ref("journal") }}
    where entry = 'recovery' and account_role = 'cash'
)

select
    to_month as month,
    {{ segment_columns() }},
    stage,
    step,
    step_number,
    other_stage,
    from_month,
    {%- for name in ("gross_amount", "allowance") %}
        case when step = 'opening' then {{ name }} else 0 end as opening_{{ name }},
        case when step in ('opening', 'closing') then 0 else {{ name }} end as {{ name }}_change,
        case when step = 'closing' then {{ name }} else 0 end as closing_{{ name }},
    {%- endfor %}
    cast(case when step in ('opening', 'closing', 'write_offs') then 0 else allowance - recovered end as decimal(18, 2))
        as charge,
    case when step = 'write_offs' then -allowance else 0 end as written_off,
    case when allowance is null then 1 else 0 end as unknown_amounts
from steps
