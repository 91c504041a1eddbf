-- Nearly all loans stay current, so the panel is not sorted: only the rows that say something else are looked up.
-- A state is null where a bucket of arrears stands for it.
with loans as (
    select
        portfolio,
        loan_id,
        coalesce(listed.entity, '(none)') as entity,
        coalesce(listed.segment, '(none)') as segment,
        portfolios.step_months,
        portfolios.snapshot_phase,
        portfolios.has_days,
        portfolios.last_panel_month,
        summaries.last_month,
        summaries.closure_month,
        portfolios.step_months = 1
        and summaries.known_rows = {{ months_apart("summaries.first_month", "summaries.last_month") }} + 1
            as has_every_month
    from {{ ref("int_loan_summaries") }} as summaries
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join {{ ref("int_loan_segments") }} as listed using (portfolio, loan_id)
),

{%- set panel %}
    select
        loans.*,
        months.month,
        {{ month_number("months.month") }} as month_number,
        months.balance,
        months.closure,
        case
            when months.days_past_due is not null or not loans.has_days
                then {{ arrears_bucket("months.days_past_due") }}
        end as bucket
    from {{ ref("int_history_months") }} as months
    inner join loans on months.portfolio = loans.portfolio and months.loan_id = loans.loan_id
    where months.month <= coalesce(loans.closure_month, loans.last_month)
{%- endset %}

-- Each is filed under the snapshot before it. A closing row may fall between two snapshots.
signs as (
    select
        portfolio,
        loan_id,
        month_number - 1 - (month_number - 1 - snapshot_phase) % step_months as month_number,
        closure as next_closure,
        case when closure is null then coalesce(bucket, -1) end as next_bucket,
        false as is_in_default,
        false as will_default,
        false as stays_in_default,
        false as is_gone
    from ({{ panel }}) as panel
    where
        closure is not null
        or (month_number % step_months = snapshot_phase and (not has_every_month or coalesce(bucket, -1) <> 0))

    union all

    select
        portfolio, outlooks.loan_id, outlooks.month_number, null, null, outlooks.is_in_default,
        coalesce(outlooks.months_to_default <= portfolios.step_months, false), false, outlooks.is_gone
    from {{ ref("int_default_outlooks") }} as outlooks
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)

    union all

    select
        portfolio, outlooks.loan_id, outlooks.month_number - portfolios.step_months,
        null, null, false, false, true, false
    from {{ ref("int_default_outlooks") }} as outlooks
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where outlooks.is_in_default and not outlooks.is_gone
),

marks as (
    select
        portfolio,
        loan_id,
        {%- for name in (
            "next_closure", "next_bucket", "is_in_default", "will_default", "stays_in_default", "is_gone"
        ) %}
            max({{ name }}) as {{ name }},
        {%- endfor %}
        month_number
    from signs
    group by portfolio, loan_id, month_number
),

moves as (
    select
        portfolio,
        panel.entity,
        panel.segment,
        month_number + panel.step_months as next_number,
        panel.balance,
        panel.bucket,
        coalesce(marks.next_bucket, 0) as next_bucket,
        case when marks.is_in_default then 'default' when panel.bucket is null then 'unknown' end as from_state,
        case
            when marks.will_default and not marks.is_in_default then 'default'
            when marks.next_closure is not null then marks.next_closure
            when marks.next_bucket is null and not (panel.has_every_month and panel.month < panel.last_month)
                then 'missing'
            when marks.stays_in_default then 'default'
            when marks.next_bucket = -1 then 'unknown'
        end as to_state
    from ({{ panel }}) as panel
    left join marks using (portfolio, loan_id, month_number)
    where
        panel.closure is null and not coalesce(marks.is_gone, false)
        and month_number % panel.step_months = panel.snapshot_phase
        and month_number + panel.step_months <= {{ month_number("panel.last_panel_month") }}
)

select
    portfolio,
    entity,
    segment,
    cast(next_number as integer) as month_number,
    from_state,
    case when from_state is null then bucket end as from_bucket,
    to_state,
    case when to_state is null then next_bucket end as to_bucket,
    count(*) as loans,
    sum(balance) as balance,
    count(*) - count(balance) as loans_without_balance
from moves
group by all
