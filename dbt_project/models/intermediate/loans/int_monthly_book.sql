-- The whole panel, summed by segment, entity and month. A closing row is no longer on the book.
with months as (
    select
        portfolio,
        loan_id,
        {{ month_number("loan_months.month") }} as month_number,
        portfolios.default_rate_months as window_months,
        -- Only before the first default. From then on, `int_default_outlooks` knows the next one.
        case
            when
                loan_months.month < summaries.first_default_month
                and coalesce(summaries.first_default_month <= summaries.closure_month, true)
                then {{ month_number("summaries.first_default_month") }}
        end as first_default_number,
        loan_months.balance,
        loan_months.days_past_due = 0 and not {{ is_default_month("loan_months", "portfolios") }} as is_current,
        {{ is_default_month("loan_months", "portfolios") }} as is_default_month
    from {{ ref("loan_months") }} as loan_months
    inner join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where loan_months.month <= portfolios.as_of_month and coalesce(loan_months.month < summaries.closure_month, true)
),

-- A frame must be a constant, so there is one for each window length. They share one sort.
looked_back as (
    select
        portfolio,
        loan_id,
        month_number,
        window_months,
        first_default_number,
        is_current,
        is_default_month,
        {{ last_known("balance", "portfolio, loan_id", "month_number") }} as balance,
        case window_months
            {%- for length in (3, 6, 12) %}
                when {{ length }}
                    then first_value(is_current) over (
                        partition by portfolio, loan_id order by month_number
                        range between {{ length }} preceding and {{ length }} preceding
                    )
            {%- endfor %}
        end as was_current
    from months
),

classified as (
    select
        months.*,
        coalesce(loans.segment, '(none)') as segment,
        coalesce(loans.entity, '(none)') as entity,
        greatest(coalesce(months.balance, 0), 0) as exposure,
        months.is_current
        and coalesce(months.first_default_number, outlooks.next_default_number) - month_number <= months.window_months
            as will_default,
        not coalesce(outlooks.is_in_episode, false) as is_performing,
        coalesce(months.first_default_number, outlooks.next_episode_number) - month_number <= 12 as will_start_episode
    from looked_back as months
    left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
    left join {{ ref("int_default_outlooks") }} as outlooks using (portfolio, loan_id, month_number)
)

select
    portfolio,
    segment,
    entity,
    month_number,
    count(*) as loans,
    sum(exposure) as balance,
    count(*) - count(balance) as unknown_balances,
    sum(case when is_performing and balance is null then 1 else 0 end) as unknown_performing_balances,
    {%- for name, condition in {
        "defaulted": "is_default_month",
        "cohort": "was_current",
        "cohort_defaulted": "was_current and is_default_month",
        "current": "is_current",
        "current_defaulting": "will_default",
        "performing": "is_performing",
        "performing_defaulting": "is_performing and will_start_episode",
    }.items() %}
        sum(case when {{ condition }} then 1 else 0 end) as {{ name }}_loans,
        sum(case when {{ condition }} then exposure else 0 end) as {{ name }}_balance
        {%- if not loop.last %},{% endif %}
    {%- endfor %}
from classified
group by portfolio, segment, entity, month_number
