with closures as (
    select portfolio, loan_id, month as closure_month, min(closure) as closure
    from {{ ref("int_history_months") }}
    where closure is not null
    group by portfolio, loan_id, month
),

defaulted as (
    select portfolio, loan_id, true as has_defaulted from {{ ref("int_defaulted_loans") }}
),

listed as (
    select
        portfolio,
        loan_id,
        coalesce(loans.segment, '(none)') as segment,
        summaries.first_month,
        summaries.last_month,
        closure_month,
        closures.closure,
        summaries.first_balance,
        summaries.has_blanks,
        coalesce(defaulted.has_defaulted, false) as has_defaulted,
        {{ month_number("loans.maturity_date") }} as maturity_number,
        loans.interest_rate,
        coalesce(loans.is_revolving, portfolios.revolving, limited.is_revolving, false) as is_revolving,
        limited.is_revolving is not null as is_revolving_inferred,
        portfolios.step_months,
        {{ month_number("portfolios.last_panel_month") }} as final_number,
        {{ month_number("coalesce(closure_month, summaries.last_month)") }} as end_number
    from {{ ref("int_loan_summaries") }} as summaries
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
    left join {{ ref("int_limited_loans") }} as limited using (portfolio, loan_id)
    left join defaulted using (portfolio, loan_id)
    left join closures using (portfolio, loan_id, closure_month)
    where summaries.known_rows > 0
),

-- A line's date is usually that of a review, which it outlives. It is its end where most lines have left at theirs.
-- Some files write the date of closing over it, so the open lines' dates must also reach beyond the next review.
dated_lines as (
    select portfolio, segment, true as is_dated
    from listed
    where is_revolving and end_number >= least(maturity_number - step_months, final_number)
    group by portfolio, segment
    having
        count(case when maturity_number + step_months < final_number then 1 end) >= 20
        and avg(
            case
                when maturity_number + step_months < final_number
                    then cast(end_number <= maturity_number + step_months as integer)
            end
        ) > 0.5
        and avg(case when end_number = final_number then cast(maturity_number > final_number + 13 as integer) end) > 0.1
)

select
    listed.portfolio,
    {%- for name in (
        "loan_id segment first_month last_month closure_month closure first_balance has_blanks has_defaulted "
        ~ "maturity_number interest_rate is_revolving is_revolving_inferred"
    ).split() %}
        listed.{{ name }},
    {%- endfor %}
    not listed.is_revolving or coalesce(dated_lines.is_dated, false) as ends_at_date
from listed
left join dated_lines on listed.portfolio = dated_lines.portfolio and listed.segment = dated_lines.segment
