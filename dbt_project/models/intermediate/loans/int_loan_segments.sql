{{ config(materialized="view") }}

select
    loans.portfolio,
    loans.loan_id,
    loans.entity,
    case when settings.segment_by is null then loans.segment else loans.drivers[settings.segment_by] end as segment,
    loans.origination_date,
    loans.drivers
from {{ ref("loans") }} as loans
inner join {{ source("landing", "settings") }} as settings on loans.portfolio = settings.portfolio
