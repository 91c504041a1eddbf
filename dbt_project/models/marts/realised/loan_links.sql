select portfolio, loan_id, next_loan_id, hand_over_month as month, share
from {{ ref("int_hand_overs") }}
where obstacle is null
order by all
