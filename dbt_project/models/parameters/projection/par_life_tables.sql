-- No model is fitted here, so that it can check the models. An age at which few loans were seen says too little.
with estimated as (
    select
        portfolio,
        segment,
        age_in_steps,
        defaults,
        defaulting_balance / opening_balance as defaulting_share,
        remaining_balance / opening_balance as remaining_share
    from {{ ref("int_age_totals") }}
    where opening_balance > 0 and loan_periods >= 100
)

{{ approved_or("estimated") }}
