-- No model is fitted here, so that it can check the models. A band is a quarter of age, or a step if that is longer.
with estimated as (
    select
        portfolio,
        periods.segment,
        cast((periods.month_number - periods.origination_number) // greatest(portfolios.step_months, 3) as integer)
            as age_band,
        sum(if(periods.outcome = 'default', periods.weight, 0)) as defaults,
        sum(periods.weight * periods.balance) as opening_balance,
        sum(if(periods.outcome = 'default', periods.weight * periods.balance, 0)) / opening_balance as defaulting_share,
        sum(if(periods.outcome = 'stays', periods.weight * coalesce(periods.next_balance, periods.balance), 0))
        / opening_balance as remaining_share
    from {{ ref("int_transition_sample") }} as periods
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where periods.balance > 0 and periods.month_number >= periods.origination_number
    group by all
)

{{ approved_or("estimated") }}
