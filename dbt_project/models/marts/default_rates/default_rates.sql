select * exclude (entity, performing_balance, performing_loans_last_year, step_months)
from {{ ref("int_default_rates") }}
where entity = '(all)'
order by portfolio, segment, month
