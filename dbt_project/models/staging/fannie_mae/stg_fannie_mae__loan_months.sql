with first_balances as (
    select
        portfolio,
        loan_id,
        min(period) as first_balance_month
    from {{ source("landing", "fannie_performance") }}
    where balance > 0
    group by portfolio, loan_id
),

original_amounts as (
    select
        portfolio,
        loan_id,
        max(original_amount) as original_amount
    from {{ source("landing", "fannie_loans") }}
    group by portfolio, loan_id
),

-- The file stops at foreclosure, so the months until the sale are added.
closing_months as (
    select
        *,
        {{ each_number(0, months_apart("period", "closing_month")) }} as months_added
    from {{ ref("stg_fannie_mae__closings") }}
),

monthly_rows as (
    select
        performance.portfolio,
        performance.source_file,
        performance.loan_id,
        performance.period as month,
        -- Balances are masked in a loan's first months.
        case
            when performance.period >= first_balances.first_balance_month then nullif(performance.balance, 0)
            else original_amounts.original_amount
        end as balance,
        performance.status,
        performance.rate,
        performance.modified,
        performance.deferral,
        cast(null as string) as closure,
        false as is_foreclosed
    from {{ source("landing", "fannie_performance") }} as performance
    left join first_balances using (portfolio, loan_id)
    left join original_amounts using (portfolio, loan_id)
    where not performance.is_closing

    union all

    select
        portfolio,
        case when months_added = 0 then source_file end as source_file,
        loan_id,
        {{ add_months("period", "months_added") }} as month,
        balance,
        case when months_added = 0 then status end as status,
        rate,
        modified,
        deferral,
        case when {{ add_months("period", "months_added") }} = closing_month then closure end as closure,
        closure is null or closing_month > period as is_foreclosed
    from closing_months
),

classified as (
    select
        *,
        {{ agency_days_past_due("status") }} as days_past_due,
        rate / 100 as interest_rate,
        coalesce(modified = 'Y', false) as is_modified,
        coalesce(deferral in ('P', 'C', 'D'), false) as is_deferred
    from monthly_rows
)

select
    {{ named_input_columns(
        "loan_months",
        "portfolio source_file loan_id month balance days_past_due interest_rate closure "
        ~ "is_foreclosed is_modified is_deferred",
    ) }}
from classified
