select check_name from {{ ref("data_quality") }}
where finding is null
