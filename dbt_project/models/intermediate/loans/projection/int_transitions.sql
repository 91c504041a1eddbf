{{ config(materialized="fresh_view") }}

-- A loan that was sold, or that vanished with a mass of others, has no outcome.
select
    {%- for name in (
        "portfolio loan_id segment month_number balance next_balance interest_rate credit_limit stated_rating "
        ~ "monthly_drivers revalued_at revalued_number last_default_number maturity_number is_revolving size bucket "
        ~ "phase next_bucket years_back"
    ).split() %}
        periods.{{ name }},
    {%- endfor %}
    case
        when periods.outcome in ('default', 'stays') then periods.outcome
        when periods.phase > 0 then 'matures'
        else 'gone'
    end as outcome
from {{ ref("int_loan_periods") }} as periods
left join {{ ref("int_mass_exits") }} as exits
    on
        periods.portfolio = exits.portfolio and periods.segment = exits.segment
        and periods.month_number = exits.month_number
where
    periods.is_at_risk and periods.outcome <> 'censored'
    and (periods.outcome <> 'vanished' or periods.phase > 0 or exits.vanished is null)
