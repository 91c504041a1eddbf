{{ config(meta={"role": "today"}) }}

with rated as (
    select distinct portfolio from {{ ref("loans") }}
    where rating is not null
    union
    select distinct portfolio from {{ ref("loan_months") }}
    where rating is not null
)

select portfolio, rated.portfolio is not null as is_rated
from {{ ref("int_portfolios") }}
left join rated using (portfolio)
