select * from {{ ref("stg_tables__defaults") }}
{% if target.type != "spark" %}
    union all
    select * from {{ ref("stg_dbt__defaults") }}
{% endif %}
