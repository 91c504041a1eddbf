select
    portfolios.portfolio,
    {{ month_number("portfolios.as_of_month") }} as origin_number,
    coalesce(list_contains(applied.parts, 'projection'), false) as is_approved,
    saved.parameters,
    list_concat(
        json_extract_string(saved.parameters, '$.drivers[*].name'),
        json_extract_string(saved.parameters, '$.characteristics[*].key')
    ) as driver_names
from {{ ref("int_portfolios") }} as portfolios
left join {{ ref("par_projection") }} as saved on portfolios.portfolio = saved.portfolio
left join {{ source("landing", "calibration") }} as applied on true
where portfolios.as_of_month is not null
