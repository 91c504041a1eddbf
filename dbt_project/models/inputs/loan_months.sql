select * from {{ source("landing", "tables_loan_months") }}
union all
select * from {{ ref("stg_freddie_mac__loan_months") }}
union all
select * from {{ ref("stg_fannie_mae__loan_months") }}
{% if target.type != "spark" %}
    union all
    select * from {{ ref("stg_dbt__loan_months") }}
{% endif %}
