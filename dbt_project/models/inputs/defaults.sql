select * from {{ ref("stg_tables__defaults") }}
union all
select * from {{ ref("stg_dbt__defaults") }}
