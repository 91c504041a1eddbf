with loans as (
    select
        steps.*,
        book.segment,
        book.balance,
        book.maturity_number - origin_number as months_left,
        steps.total_fall / steps.months_seen as monthly_fall,
        -- One fall after flat months may be a prepayment.
        steps.is_falling and (steps.falls >= 2 or steps.steps = 1)
        and coalesce(steps.last_flat_number < steps.last_number - steps.months_seen / steps.steps, true) as is_regular
    from {{ ref("int_repayment_steps") }} as steps
    inner join {{ ref("int_projection_book") }} as book using (portfolio, loan_id, origin_number)
),

classified as (
    select
        *,
        case
            when is_regular and abs(annuity_months - months_left) < least(1.5, abs(linear_months - months_left) - 1)
                then 'annuity'
            when is_regular and falls >= 2 and distinct_falls <= falls / 2 then 'linear'
            when is_regular and falls < 2 and abs(linear_months - months_left) < 1.5 then 'linear'
            when is_regular then 'annuity'
            when months_seen < 6 and falls < 2 then null
            -- Instalments that are due less often than the snapshots.
            when
                (falls >= 2 and distinct_falls <= falls / 2) or falls >= 4
                or (falls >= 1 and monthly_fall * months_left / nullif(balance, 0) between 0.5 and 1.5)
                then 'periodic'
            else 'bullet'
        end as pattern
    from loans
),

timed as (
    select
        *,
        case pattern
            when 'linear' then linear_months
            when 'annuity' then annuity_months
            when 'periodic' then balance / monthly_fall
        end as months_to_repay
    from classified
    where pattern is not null
)

select
    portfolio,
    loan_id,
    origin_number,
    segment,
    months_left,
    case when pattern = 'periodic' then 'linear' else pattern end as repayment,
    case
        when abs(months_to_repay - months_left) <= greatest(1.5, 0.03 * months_left) then months_left
        else months_to_repay
    end as months_to_repay,
    balance_months,
    case when pattern = 'periodic' then 0 when pattern = 'bullet' then total_fall else total_fall - usual_fall end
        as prepaid
from timed
