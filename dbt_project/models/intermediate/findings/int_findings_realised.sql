{{ config(materialized="fresh_view") }}

select * from {{ ref("int_findings_inputs") }}
union all by name
select * from {{ ref("int_findings_panel") }}
union all by name
select * from {{ ref("int_findings_episodes") }}
union all by name
select * from {{ ref("int_findings_balances") }}
union all by name
select * from {{ ref("int_findings_register") }}
union all by name
select * from {{ ref("int_findings_snapshots") }}
