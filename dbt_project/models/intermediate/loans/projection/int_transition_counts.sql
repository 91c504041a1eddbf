select portfolio, segment, bucket, outcome, next_bucket, years_back, count(*) as loan_periods
from {{ ref("int_loan_periods") }}
where outcome is not null and is_at_risk
group by portfolio, segment, bucket, outcome, next_bucket, years_back
