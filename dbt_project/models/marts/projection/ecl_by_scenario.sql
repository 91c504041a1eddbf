with loans as (
    select
        portfolio,
        losses.as_of_month,
        losses.entity,
        losses.segment,
        losses.stage,
        risks.scenario,
        if(losses.stage > 1 or portfolios.standard = 'cecl', risks.ecl_lifetime, risks.ecl_12m) as modelled,
        {{ judged("modelled", "judgements") }} as ecl
    from {{ ref("expected_credit_losses") }} as losses
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    inner join {{ ref("loan_risks") }} as risks using (portfolio, loan_id)
    left join {{ ref("int_judgements") }} as judgements using (portfolio, loan_id)
)

select
    portfolio,
    loans.as_of_month,
    loans.entity,
    loans.segment,
    loans.stage,
    scenario,
    cast(coalesce(weights.weight, 0) as double) as weight,
    {{ complete_sum("loans.ecl") }} as ecl
from loans
left join {{ ref("int_scenario_weights") }} as weights using (portfolio, scenario)
group by all
order by all
