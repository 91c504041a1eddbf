with seen as (
    select portfolio, if(count(*) = 1, min(currency), '(several)') as only_currency from {{ ref("int_currencies") }}
    group by portfolio
)

select portfolio, coalesce(upper(portfolios.currency), seen.only_currency) as currency
from {{ ref("int_portfolios") }} as portfolios
left join seen using (portfolio)
