-- Today's performing loans, with their weighted figures and their stage (IFRS 9, 5.5.9 to 5.5.11).
select
    portfolio,
    loan_id,
    loans.segment,
    {{ at_least("loans.balance", 0) }} as balance,
    risks.* exclude (portfolio, loan_id),  -- noqa: RF02
    case
        -- Where arrears are counted in whole months, 30 days stand for 30 to 59.
        when
            loans.days_past_due + cast(loans.days_past_due > 0 and settings.has_arrears_in_months as integer)
            > settings.stage_2_days_past_due
            then 'days_past_due'
        when
            {{ months_apart("loans.restructured_month", "settings.as_of_month") }}
            < coalesce(settings.stage_2_probation_months, settings.restructured_probation_months)
            then 'restructured'
        when
            risks.pd_12m > settings.stage_2_pd_floor
            and risks.pd_12m > settings.stage_2_pd_ratio * risks.pd_12m_at_origination
            then 'pd_increase'
        else 'performing'
    end as stage_reason,
    stage_reason <> 'performing' or settings.standard = 'cecl' as takes_lifetime
from {{ ref("int_loans_today") }} as loans
inner join {{ ref("int_portfolios") }} as settings using (portfolio)
left join (from {{ ref("int_weighted_risks") }} where not is_in_default) as risks using (portfolio, loan_id)
