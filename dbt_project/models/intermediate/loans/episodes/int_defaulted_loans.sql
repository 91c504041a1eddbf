-- The loans that ever defaulted, or whose obligor did. Their months carry a number, which sorts and joins faster than
-- two names.
{{ after_input_checks() }}
with own_defaults as (
    select portfolio, loan_id, first_default_month as default_month from {{ ref("int_loan_summaries") }}
    where first_default_month is not null
    union all
    select portfolio, loan_id, default_month from {{ ref("int_register") }}
),

obligors as (
    select portfolio, loans.loan_id, loans.obligor_id
    from {{ ref("int_loan_segments") }} as loans
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where portfolios.default_level = 'obligor' and not portfolios.is_register
),

defaults as (
    select * from own_defaults
    union all
    select own.portfolio, siblings.loan_id, own_defaults.default_month
    from own_defaults
    inner join obligors as own on own_defaults.portfolio = own.portfolio and own_defaults.loan_id = own.loan_id
    inner join obligors as siblings on own.portfolio = siblings.portfolio and own.obligor_id = siblings.obligor_id
),

first_defaults as (
    select portfolio, loan_id, min(default_month) as default_month
    from defaults
    group by portfolio, loan_id
),

written_down as (
    select portfolio, loan_id, kind from {{ ref("int_flow_summaries") }}
    where kind = 'write_off'
)

select
    cast(row_number() over (order by portfolio, loan_id) as integer) as loan_number,
    portfolio,
    loan_id,
    coalesce(loans.entity, '(none)') as entity,
    coalesce(loans.segment, '(none)') as segment,
    loans.origination_date,
    loans.collateral_value,
    coalesce(loans.is_listed, false) as has_loan_row,
    coalesce(loans.is_revolving, portfolios.revolving) as is_revolving,
    case when portfolios.default_level = 'obligor' then loans.obligor_id end as obligor_id,
    summaries.first_month,
    summaries.last_month,
    summaries.closure_month,
    summaries.has_blanks,
    portfolios.as_of_month,
    portfolios.step_months,
    portfolios.default_basis,
    portfolios.default_days_past_due,
    portfolios.months_to_cure,
    portfolios.months_to_cure_restructured,
    portfolios.redefault_months,
    -- Few loans need the months before their first default.
    case
        when
            summaries.has_blanks or portfolios.rules = 'study' or portfolios.default_level = 'obligor'
            or summaries.first_modified_month <= first_defaults.default_month or written_down.kind is not null
            then summaries.first_month
        else least(first_defaults.default_month, summaries.closure_month)
    end as first_needed_month
from first_defaults
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
left join written_down using (portfolio, loan_id)
