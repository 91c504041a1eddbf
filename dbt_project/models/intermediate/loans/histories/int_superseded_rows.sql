{{ config(materialized="fresh_view") }}

select portfolio, count(source_file) as row_count
from {{ ref("int_linked_months") }}
where is_superseded
group by portfolio
