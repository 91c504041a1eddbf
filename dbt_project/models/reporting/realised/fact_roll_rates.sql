select
    {{ month_from_number("month_number") }} as month,
    {{ segment_columns() }},
    coalesce(from_state, {{ bucket_name("from_bucket") }}) as from_state,
    coalesce(to_state, {{ bucket_name("to_bucket") }}) as to_state,
    {%- for side in ("from", "to") %}
        -- The eight bands of arrears come first.
        cast(case {{ side }}_state when 'default' then 8 else coalesce({{ side }}_bucket, 9) end as integer)
            as {{ side }}_order,
    {%- endfor %}
    loans,
    balance,
    loans_without_balance
from {{ ref("int_roll_counts") }}
order by month_number, portfolio, entity, segment, from_order, to_order, to_state
