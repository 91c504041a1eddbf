with fitted as (
    {{ python_output(ref("apply_projection"), "coefficients") }}
)

select
    portfolio,
    segment,
    outcome,
    coalesce(format('{} months in default', months_in_default), {{ bucket_name("bucket") }}) as from_state,
    term,
    coefficient
from fitted
order by portfolio, segment, outcome, bucket, months_in_default, term
