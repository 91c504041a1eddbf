with monthly_rows as (
    select
        portfolio,
        source_file,
        loan_id,
        period as month,
        balance,
        status,
        is_foreclosed,
        rate,
        modified,
        deferral,
        cast(null as string) as closure,
        cast(null as double) as accrued_interest,
        cast(null as double) as reported_loss
    from {{ source("landing", "freddie_performance") }}
    where not is_closing

    union all

    select
        portfolio,
        source_file,
        loan_id,
        closing_month as month,
        balance,
        status,
        is_foreclosed,
        rate,
        modified,
        deferral,
        closure,
        accrued_interest,
        reported_loss
    from {{ ref("stg_freddie_mac__closings") }}

    union all

    -- A loan that closes after its last row's period is still on the book in that period. A closing
    -- row's status may have been reset to current, so it cannot count towards a cure.
    select
        portfolio,
        cast(null as string) as source_file,
        loan_id,
        period as month,
        balance,
        case when status = 0 then null else status end as status,
        is_foreclosed,
        rate,
        modified,
        deferral,
        cast(null as string) as closure,
        cast(null as double) as accrued_interest,
        cast(null as double) as reported_loss
    from {{ ref("stg_freddie_mac__closings") }}
    where closing_month > period
),

classified as (
    select
        *,
        {{ agency_days_past_due("status") }} as days_past_due,
        rate / 100 as interest_rate,
        coalesce(modified in ('Y', 'P'), false) as is_modified,
        coalesce(deferral in ('Y', 'P', 'C'), false) as is_deferred
    from monthly_rows
)

select
    {{ named_input_columns(
        "loan_months",
        "portfolio source_file loan_id month balance days_past_due interest_rate closure "
        ~ "is_foreclosed is_modified is_deferred accrued_interest reported_loss",
    ) }}
from classified
