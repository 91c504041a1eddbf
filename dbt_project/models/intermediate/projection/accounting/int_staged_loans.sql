{%- set lately = "settings.stage_2_cure_months" %}
with risks as (
    select * from {{ ref("int_weighted_risks") }}
    where not is_in_default
),

judged as (
    select
        portfolio,
        loan_id,
        loans.segment,
        loans.entity,
        loans.rating,
        loans.days_past_due,
        loans.origination_number,
        {{ at_least("loans.balance", 0) }} as balance,
        risks.* exclude (portfolio, loan_id),  -- noqa: RF02
        settings.standard,
        loans.deferred_month = settings.last_panel_month as is_deferred,
        loans.is_modified and loans.restructured_month is null as has_undated_restructuring,
        settings.stage_2_deferred is null as is_deferral_unset,
        settings.stage_2_undated_restructuring is null as is_restructuring_unset,
        {{ is_late("loans.days_past_due", "settings") }} as is_late,
        -- A PD over a third could never triple, so lifetimes are compared by their cumulative hazards.
        risks.pd_12m > settings.stage_2_pd_floor and case settings.stage_2_basis
            when '12_months' then risks.pd_12m > settings.stage_2_pd_ratio * risks.pd_12m_at_origination
            else
                coalesce(
                    {{ cumulative_hazard("risks.pd_lifetime") }}
                    > settings.stage_2_pd_ratio * {{ cumulative_hazard("risks.pd_lifetime_at_origination") }},
                    risks.pd_12m > settings.stage_2_pd_ratio * risks.pd_12m_at_origination
                )
        end as has_pd_risen,
        list_filter([
            if(is_late, 'days_past_due', null),
            if(
                {{ months_apart("loans.restructured_month", "settings.as_of_month") }}
                < coalesce(settings.stage_2_probation_months, settings.restructured_probation_months)
                or (has_undated_restructuring and settings.stage_2_undated_restructuring),
                'restructured', null
            ),
            if(
                {{ months_apart("loans.watchlist_month", "settings.last_panel_month") }} <= {{ lately }},
                'watchlist', null
            ),
            if(is_deferred and settings.stage_2_deferred, 'deferred', null),
            if(
                list_position(settings.ratings, loans.rating) - list_position(settings.ratings, loans.first_rating)
                >= settings.stage_2_notches and loans.rating is not null and loans.first_rating is not null,
                'rating_fall', null
            ),
            if(has_pd_risen, 'pd_increase', null),
            if(
                not coalesce(is_late, false) and {{ lately }} > 0
                and {{ months_apart("loans.late_month", "settings.last_panel_month") }} <= {{ lately }},
                'recent_arrears', null
            ),
            if(
                {{ lately }} > 0
                and loans.month_number - (loans.last_default_number + settings.step_months) <= {{ lately }},
                'recent_cure', null
            )
        ], lambda reason: reason is not null) as reasons  -- noqa: RF02
    from {{ ref("int_loans_today") }} as loans
    inner join {{ ref("int_portfolios") }} as settings using (portfolio)
    left join risks using (portfolio, loan_id)
)

select
    *,
    coalesce(reasons[1], 'performing') as stage_reason,
    coalesce(nullif(array_to_string(reasons, ', '), ''), 'performing') as stage_reasons,
    len(reasons) > 0 or standard = 'cecl' as takes_lifetime
from judged
