with steps as (
    select
        members.portfolio,
        unnest([members.segment, '(all)']) as segment,
        survival.month,
        survival.is_event,
        survival.weight
    from {{ ref("int_survival_rows") }} as survival
    inner join {{ ref("int_model_episodes") }} as members using (design, episode_id)
    where design = 'by_loan' and members.split <> 'unsampled'
),

hazards as (
    select
        portfolio,
        segment,
        month,
        sum(case when is_event then weight else 0 end)
        / sum(sum(weight)) over (partition by portfolio, segment order by month desc) as hazard
    from steps
    group by portfolio, segment, month
),

calendar as (
    select hazards.portfolio, hazards.segment, {{ each_number(0, "portfolios.max_workout_months") }} as month
    from hazards
    inner join {{ ref("int_portfolios") }} as portfolios on hazards.portfolio = portfolios.portfolio
    group by hazards.portfolio, hazards.segment, portfolios.max_workout_months
),

fitted as (
    {{ python_output(ref("fit_lgd_models"), "curves", {
        "portfolio": "varchar",
        "segment": "varchar",
        "model": "varchar",
        "months_in_default": "integer",
        "unrecovered_share": "double",
    }) }}
)

select * from fitted

union all

select
    portfolio,
    segment,
    'kaplan_meier' as model,
    month as months_in_default,
    product(1 - coalesce(hazards.hazard, 0)) over (partition by portfolio, segment order by month) as unrecovered_share
from calendar
left join hazards using (portfolio, segment, month)
order by all
