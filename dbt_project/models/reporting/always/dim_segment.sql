with segments as (
    select distinct portfolio, entity, segment from {{ ref("dim_loan") }}
)

select
    {{ segment_columns() }},
    portfolios.currency
from segments
inner join {{ ref("portfolios") }} as portfolios using (portfolio)
order by all
