select * exclude (segment, performing_balance, performing_loans_last_year, step_months)
from {{ ref("int_default_rates") }}
where segment = '(all)'
order by portfolio, entity, month
