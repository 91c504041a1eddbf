-- depends_on: {{ ref("int_calibration_errors") }}
-- CRR 229: collateral follows its market down, and goes up only by a new valuation.
with valued as (
    select * replace (least(collateral_value, balance / nullif(current_ltv, 0)) as collateral_value)
    from {{ ref("int_defaults_today") }}
),

floored as (
    {{ with_lgd_floors("valued", "loans.balance + loans.written_off") }}
),

loans as (
    select
        loans.*,
        portfolios.max_workout_months,
        case when portfolios.input_floors then loans.lgd_floor end as input_floor,
        grades.grade
    from floored as loans
    inner join {{ ref("int_portfolios") }} as portfolios on loans.portfolio = portfolios.portfolio
    left join {{ ref("int_grades_today") }} as grades on loans.episode_id = grades.episode_id
)

select
    loans.*,
    curves.months_in_default as curve_month,
    curves.elbe as segment_elbe,
    coalesce(graded.elbe, curves.elbe) as curve_elbe,
    curves.add_on,
    curves.downturn_add_on,
    coalesce(graded.reliability, curves.reliability) as reliability
from loans
inner join {{ ref("in_default_curves") }} as curves
    on
        loans.portfolio = curves.portfolio and loans.segment = curves.segment and curves.method = 'eba'
        and least(loans.months_in_default, loans.max_workout_months) = curves.months_in_default
left join {{ ref("in_default_curves_by_grade") }} as graded
    on
        curves.portfolio = graded.portfolio and curves.segment = graded.segment
        and curves.months_in_default = graded.months_in_default and loans.grade = graded.grade
