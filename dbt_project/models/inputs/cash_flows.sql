select * from {{ source("landing", "tables_cash_flows") }}
union all
select * from {{ ref("stg_freddie_mac__cash_flows") }}
union all
select * from {{ ref("stg_fannie_mae__cash_flows") }}
{% if target.type != "spark" %}
    union all
    select * from {{ ref("stg_dbt__cash_flows") }}
{% endif %}
