{{ config(materialized="fresh_table") }}

with closings as (
    select
        performance.*,
        codes.closure as coded_closure,
        coalesce(performance.sale_proceeds, 0)
        + coalesce(performance.insurance_recoveries, 0)
        + coalesce(performance.other_recoveries, 0) as filed_recoveries,
        -- The total includes its parts, which stand in only where it is absent.
        coalesce(
            nullif(performance.expenses, 0),
            coalesce(performance.legal_costs, 0) + coalesce(performance.maintenance_costs, 0)
            + coalesce(performance.taxes, 0) + coalesce(performance.other_costs, 0)
        ) as filed_costs
    from {{ source("landing", "freddie_closings") }} as performance
    inner join {{ ref("zero_balance_codes") }} as codes
        on performance.zero_balance_code = codes.zero_balance_code
),

-- Under either convention, loss = debt + sign * (filed costs + filed recoveries) = sign * filed loss,
-- with a sign of -1 before Release 47 and +1 from it.
row_signs as (
    select
        *,
        case
            when abs(removal_balance + coalesce(accrued_interest, 0)) < 0.5 then null
            when
                abs(
                    abs(actual_loss - filed_costs - filed_recoveries)
                    - removal_balance - coalesce(accrued_interest, 0)
                ) < 0.5
                then sign(actual_loss - filed_costs - filed_recoveries)
        end as reconciling_sign
    from closings
),

-- Files too old to reconcile fall back on their proceeds, which as a whole are money received.
file_signs as (
    select
        portfolio,
        source_file,
        coalesce(
            nullif(sign(sum(reconciling_sign)), 0),
            nullif(-sign(sum(sign(filed_recoveries))), 0),
            nullif(sign(sum(sign(filed_costs))), 0),
            nullif(sign(sum(sign(actual_loss))), 0),
            -1
        ) as file_sign
    from row_signs
    group by portfolio, source_file
),

-- `C` in place of the proceeds says that they covered the debt. Older files give no removal balance.
last_balances as (
    select
        portfolio,
        loan_id,
        max_by(performance.balance, performance.period) as last_balance
    from {{ source("landing", "freddie_performance") }} as performance
    inner join {{ source("landing", "freddie_closings") }} as covered using (portfolio, loan_id)
    where covered.is_covered and performance.balance > 0
    group by portfolio, loan_id
),

signed as (
    select
        row_signs.*,
        coalesce(row_signs.reconciling_sign, file_signs.file_sign) as cost_sign,
        coalesce(nullif(row_signs.removal_balance, 0), last_balances.last_balance)
        + coalesce(row_signs.accrued_interest, 0) as debt,
        -- Older files hold zeros where the loss is not known yet.
        row_signs.sale_proceeds is not null
        and (row_signs.filed_recoveries <> 0 or coalesce(row_signs.actual_loss, 0) <> 0) as has_proceeds
    from row_signs
    inner join file_signs using (portfolio, source_file)
    left join last_balances using (portfolio, loan_id)
)

select
    portfolio,
    source_file,
    loan_id,
    period,
    greatest(period, coalesce(zero_balance_date, period)) as closing_month,
    case
        -- Before code 16 existed, a reperforming sale was a code 15 that is current and has no loss.
        when
            zero_balance_code = 15 and status = 0
            and filed_recoveries = 0 and filed_costs = 0 and coalesce(actual_loss, 0) = 0
            then 'repaid'
        else coded_closure
    end as closure,
    status,
    is_foreclosed,
    modified,
    deferral,
    rate,
    coalesce(nullif(removal_balance, 0), nullif(balance, 0)) as balance,
    accrued_interest,
    case
        when is_covered then debt + cost_sign * filed_costs
        when has_proceeds then -cost_sign * filed_recoveries
    end as recoveries,
    cost_sign * filed_costs as costs,
    case when has_proceeds or actual_loss <> 0 then cost_sign * actual_loss end as reported_loss
from signed
