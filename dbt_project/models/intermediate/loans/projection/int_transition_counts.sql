select portfolio, segment, bucket, phase, outcome, next_bucket, years_back, count(*) as loan_periods
from {{ ref("int_transitions") }}
group by portfolio, segment, bucket, phase, outcome, next_bucket, years_back
