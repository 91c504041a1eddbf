{{ config(materialized="fresh_view") }}

select * from {{ ref("int_findings_estimates") }}
union all by name
select * from {{ ref("int_findings_backtests") }}
union all by name
select * from {{ ref("int_findings_mai") }}
union all by name
select * from {{ ref("int_findings_calibration") }}
