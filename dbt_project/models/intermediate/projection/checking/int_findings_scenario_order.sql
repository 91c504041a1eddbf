-- Each figure stands alone, so this only warns.
with pairs as (
    {{ python_output(ref("apply_projection"), "ordered_scenarios") }}
),

totals as (
    select
        portfolio,
        scenario,
        unnest(['12 months', 'lifetime']) as horizon,
        unnest([sum(ecl_12m), sum(ecl_lifetime)]) as ecl
    from {{ ref("loan_risks") }}
    group by portfolio, scenario
)

select
    pairs.portfolio,
    'scenarios_out_of_order' as check_name,
    format('{} under {}, {}', pairs.worse, pairs.better, worse.horizon) as example,
    better.ecl - worse.ecl as exposure
from pairs
inner join totals as worse on pairs.portfolio = worse.portfolio and pairs.worse = worse.scenario
inner join totals as better
    on pairs.portfolio = better.portfolio and pairs.better = better.scenario and worse.horizon = better.horizon
where worse.ecl < better.ecl * (1 - 1e-9)
