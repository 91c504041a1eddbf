-- Today's performing loans, with their figures weighted over the scenarios, and their stage (IFRS 9, 5.5.9 to 5.5.11).
with by_scenario as (
    {{ python_output(ref("fit_projection"), "loans") }}
),

weights as (
    select distinct portfolio, scenario, weight from {{ ref("int_scenario_links") }}
),

weighted as (
    select
        by_scenario.loan_key,
        {%- for ending in ("12m", "lifetime") %}
            {%- for name in ("pd", "exposure", "ecl") %}
                sum(weights.weight * by_scenario.{{ name }}_{{ ending }}) as {{ name }}_{{ ending }},
            {%- endfor %}
            max(by_scenario.ecl_{{ ending }}) filter (where scenario = 'base') as base_ecl_{{ ending }},
        {%- endfor %}
        any_value(by_scenario.pd_expected) as pd_expected
    from by_scenario
    inner join weights using (portfolio, scenario)
    group by by_scenario.loan_key
)

select
    portfolio,
    loan_id,
    loans.segment,
    loans.balance,
    loans.interest_rate,
    loans.lacks_rate,
    loans.lacks_conversion,
    loans.months_left is null and loans.credit_limit is null as runs_off,
    loans.collateral_value is not null as has_collateral,
    weighted.* exclude (loan_key),  -- noqa: RF02
    case
        -- The agencies count arrears in whole months, so their 30 days are 30 to 59.
        when
            loans.days_past_due
            + cast(loans.days_past_due > 0 and settings.format in ('freddie_mac', 'fannie_mae') as integer)
            > settings.stage_2_days_past_due
            then 'days_past_due'
        when
            summaries.first_modified_month > summaries.first_month
            and {{ months_apart("summaries.first_modified_month", "settings.as_of_month") }}
            < coalesce(settings.stage_2_probation_months, settings.restructured_probation_months)
            then 'restructured'
        when weighted.pd_12m > greatest(settings.stage_2_pd_floor, settings.stage_2_pd_ratio * weighted.pd_expected)
            then 'pd_increase'
        else 'performing'
    end as stage_reason,
    stage_reason <> 'performing' or settings.standard = 'cecl' as takes_lifetime
from {{ ref("int_projected_loans") }} as loans
inner join {{ ref("int_portfolios") }} as settings using (portfolio)
inner join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
left join weighted on loans.loan_key = weighted.loan_key
where loans.is_today
