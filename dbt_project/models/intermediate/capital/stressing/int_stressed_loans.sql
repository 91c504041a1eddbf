-- The sample's loans after each year. A regulatory PD moves as the survivors' own score does against the base's.
with years as (
    {{ python_output(ref("project_years"), "years") }}
),

moved as (
    select
        capital.portfolio,
        capital.segment,
        years.*,
        sample.weight,
        capital.exposure_class,
        capital.ead,
        capital.lgd,
        capital.sales_in_euros,
        {{ at_least("capital.maturity_years - years.year", 1) }} as maturity_years,
        {{ at_least(
            at_most("capital.pd * coalesce(years.score / nullif(base.score, 0), 1)", "greatest(capital.pd, 0.3)"),
            "least(capital.pd, 0.0005)"
        ) }} as pd,
        today.sme_factor,
        case
            when portfolios.standard = 'cecl' then 1
            -- The projection cannot tell when these reasons will end.
            when regexp_matches(losses.stage_reasons, 'restructured|watchlist|deferred|rating_fall') then 1
            when losses.stage = 2 and losses.model_stage = 1 then 1
            when
                years.pd_12m > portfolios.stage_2_pd_floor
                and years.pd_12m > portfolios.stage_2_pd_ratio * losses.pd_at_origination
                then 1
            else years.late_share
        end as lifetime_share
    from years
    inner join {{ ref("int_stressed_sample") }} as sample on years.loan_key = sample.loan_key
    inner join {{ ref("int_performing_capital") }} as capital on years.loan_key = capital.loan_key
    inner join {{ ref("int_loan_capital") }} as today
        on capital.portfolio = today.portfolio and capital.loan_id = today.loan_id
    inner join {{ ref("expected_credit_losses") }} as losses
        on capital.portfolio = losses.portfolio and capital.loan_id = losses.loan_id
    inner join {{ ref("int_portfolios") }} as portfolios on capital.portfolio = portfolios.portfolio
    left join years as base on years.loan_key = base.loan_key and years.year = base.year and base.scenario = 'base'
)

{{ with_risk_weights("moved") }}
