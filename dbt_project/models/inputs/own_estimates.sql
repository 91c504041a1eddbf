select * from {{ source("landing", "tables_own_estimates") }}
{% if target.type != "spark" %}
    union all
    select * from {{ ref("stg_dbt__own_estimates") }}
{% endif %}
