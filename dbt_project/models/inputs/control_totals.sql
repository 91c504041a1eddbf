select * from {{ source("landing", "tables_control_totals") }}
{% if target.type != "spark" %}
    union all
    select * from {{ ref("stg_dbt__control_totals") }}
{% endif %}
