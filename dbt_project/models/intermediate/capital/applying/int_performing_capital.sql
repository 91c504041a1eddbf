-- Each performing loan's PD, LGD, EAD and maturity after their floors and bounds, and its risk weight.
with rules as (
    {{ capital_rules() }}
),

scores as (
    {{ python_output(ref("score_loans"), "scores") }}
),

scored as (
    select
        loans.* exclude (drivers, monthly_drivers, collateral_value),  -- noqa: RF02
        -- CRR 229: collateral follows its market down, and goes up only by a new valuation.
        loans.collateral_value * least({{ collateral_change("loans", "portfolios") }}, 1) as collateral_value,
        {{ score_band("scores.score") }} as band
    from {{ ref("int_projected_loans") }} as loans
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join scores using (portfolio, loan_id)
    {{ join_collateral_prices("loans", "portfolios") }}
),

graded as (
    {{ with_grades("scored") }}
),

usual_factors as (
    select portfolio, sum(conversion_factor * defaults) / sum(defaults) as conversion_factor, sum(defaults) as defaults
    from {{ ref("conversion_factors") }}
    group by portfolio
),

-- A limit that no default has tested is taken to be drawn in full.
exposed as (
    select
        loans.* exclude (conversion_factor),  -- noqa: RF02
        own.pd as own_pd,
        own.lgd as own_lgd,
        if(loans.is_revolving, greatest(loans.credit_limit - loans.balance, 0), 0) as undrawn,
        undrawn > 0 and own.ead is null and coalesce(factors.defaults, usual.defaults, 0) < 20 as lacks_factor,
        {{ at_least(
            "coalesce(own.ead, loans.balance"
            ~ " + undrawn * coalesce(factors.conversion_factor, usual.conversion_factor, 1))",
            "loans.balance + undrawn * if(loans.is_cancellable, rules.cancellable_undrawn_floor, rules.undrawn_floor)",
        ) }} as ead
    from graded as loans
    cross join rules
    left join {{ ref("int_own_capital") }} as own on loans.portfolio = own.portfolio and loans.loan_id = own.loan_id
    left join {{ ref("conversion_factors") }} as factors
        on loans.portfolio = factors.portfolio and loans.segment = factors.segment
    left join usual_factors as usual on loans.portfolio = usual.portfolio
),

secured as (
    {{ with_lgd_floors("exposed", "loans.ead") }}
),

floored as (
    select
        loans.portfolio,
        loans.loan_id,
        loans.loan_key,
        loans.segment,
        loans.obligor_id,
        loans.exposure_class,
        loans.grade as rating,
        loans.balance,
        loans.ead,
        loans.lacks_factor,
        loans.lgd_floor,
        {{ at_least("coalesce(loans.own_pd, grades.pd)", "classes.pd_floor") }} as pd,
        {{ at_least(
            "coalesce(loans.own_lgd, segments.downturn_lgd + segments.margin_of_conservatism,"
            ~ " whole.downturn_lgd + whole.margin_of_conservatism)",
            "loans.lgd_floor",
        ) }} as lgd,
        if(loans.own_pd is null, 'grade', 'own') as pd_source,
        if(loans.own_lgd is null, 'segment', 'own') as lgd_source,
        case
            when not coalesce(classes.is_corporate, false) then null
            when loans.is_revolving or loans.months_left is null then rules.longest_maturity
            else least(greatest({{ mean_time_of_flows("loans") }}, rules.shortest_maturity), rules.longest_maturity)
        end as maturity_years,
        -- Files often have zero sales for a household.
        if(loans.annual_sales > 0, loans.annual_sales, null) / portfolios.eur_rate as sales_in_euros
    from secured as loans
    cross join rules
    inner join {{ ref("int_portfolios") }} as portfolios on loans.portfolio = portfolios.portfolio
    left join {{ ref("input_floors") }} as classes on loans.exposure_class = classes.exposure_class
    left join {{ ref("pd_grades") }} as grades
        on loans.portfolio = grades.portfolio and loans.segment = grades.segment and loans.grade = grades.rating
    left join {{ ref("long_run_lgd") }} as segments
        on loans.portfolio = segments.portfolio and loans.segment = segments.segment
    left join {{ ref("long_run_lgd") }} as whole on loans.portfolio = whole.portfolio and whole.segment = '(all)'
    where {{ has_part("capital") }}
)

{{ with_risk_weights("floored") }}
