{{ config(meta={"remedy": "Add the finding's wording to seeds/messages.csv."}) }}

select portfolio, check_name from {{ ref("data_quality") }}
where finding is null
