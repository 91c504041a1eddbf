with steps as (
    select
        members.portfolio,
        unnest(['segment', 'segment', 'outcome']) as grouped_by,
        unnest([members.segment, '(all)', members.outcome]) as group_name,
        survival.month,
        survival.is_event,
        survival.weight
    from {{ ref("int_survival_rows") }} as survival
    inner join {{ ref("int_model_episodes") }} as members using (design, episode_id)
    where design = 'by_loan' and members.split <> 'unsampled'
),

months as (
    select
        portfolio,
        grouped_by,
        group_name,
        month,
        sum(case when is_event then weight else 0 end) as recovered,
        sum(weight) as leaving
    from steps
    group by all
),

calendar as (
    select
        portfolio,
        months.grouped_by,
        months.group_name,
        {{ each_number(0, "portfolios.max_workout_months") }} as month
    from months
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    group by portfolio, months.grouped_by, months.group_name, portfolios.max_workout_months
),

hazards as (
    select
        portfolio,
        grouped_by,
        group_name,
        month,
        sum(months.leaving) over (partition by portfolio, grouped_by, group_name order by month desc) as at_risk,
        coalesce(months.recovered / at_risk, 0) as hazard
    from calendar
    left join months using (portfolio, grouped_by, group_name, month)
)

select
    portfolio,
    grouped_by,
    group_name,
    month as months_in_default,
    at_risk,
    product(1 - hazard) over (partition by portfolio, grouped_by, group_name order by month) as unrecovered_share
from hazards
