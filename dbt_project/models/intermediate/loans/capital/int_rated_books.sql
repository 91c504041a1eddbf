{{ config(meta={"role": "today"}) }}

-- Whether each portfolio's grades are the lender's ratings, or bands of the product's own score.
with rated as (
    select distinct portfolio from {{ ref("loans") }}
    where rating is not null
    union
    select distinct portfolio from {{ ref("loan_months") }}
    where rating is not null
)

select portfolio, rated.portfolio is not null as is_rated
from {{ ref("int_portfolios") }} as portfolios
left join rated using (portfolio)
