select
    portfolio,
    loan_id,
    {{ cents(cents("restated.under_this_method") ~ " - " ~ cents("restated.under_last_method")) }} as method_effect,
    {{ cents(cents("losses.model_ecl") ~ " - " ~ cents("restated.under_this_method")) }} as scenario_effect
from {{ source("landing", "restated_ecl") }} as restated
inner join {{ ref("expected_credit_losses") }} as losses using (portfolio, loan_id)
where method_effect <> 0 or scenario_effect <> 0
order by portfolio, loan_id
