select * from {{ source("landing", "tables_defaults") }}
{% if target.type != "spark" %}
    union all
    select * from {{ ref("stg_dbt__defaults") }}
{% endif %}
