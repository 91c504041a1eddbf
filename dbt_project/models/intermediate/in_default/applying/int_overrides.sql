{{ config(materialized="fresh_view") }}

select
    overrides.*,
    coalesce(overrides.elbe, overrides.lgd_in_default) is not null as is_of_defaults,
    overrides.expiry < portfolios.as_of_month as has_expired,
    not has_expired and coalesce(overrides.start <= portfolios.as_of_month, true) as is_in_force
from {{ source("landing", "overrides") }} as overrides
inner join {{ ref("int_portfolios") }} as portfolios on overrides.portfolio = portfolios.portfolio
