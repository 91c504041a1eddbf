select * from {{ source("landing", "tables_loans") }}
union all
select * from {{ ref("stg_freddie_mac__loans") }}
union all
select * from {{ ref("stg_fannie_mae__loans") }}
{% if target.type != "spark" %}
    union all
    select * from {{ ref("stg_dbt__loans") }}
{% endif %}
