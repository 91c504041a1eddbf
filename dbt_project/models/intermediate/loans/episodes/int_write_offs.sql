-- Each write-off of a defaulted loan, and the row of the panel from which the balance no longer holds it.
with booked as (
    select
        loans.loan_number,
        cast({{ month_number("flows.date") }} as integer) as month_number,
        sum(flows.amount) as amount
    from {{ ref("int_ledger") }} as flows
    inner join {{ ref("int_defaulted_loans") }} as loans using (portfolio, loan_id)
    where flows.kind = 'write_off' and flows.is_known and flows.amount is not null
    group by loans.loan_number, flows.date
),

-- The zero of an inferred closure stands for the balance before it, as on a closing row.
balances as (
    select
        booked.*,
        months.month_number as row_month,
        months.balance,
        months.closure is not null and months.month_number = booked.month_number as closes_with_it,
        max_by(months.balance, case when months.month_number < booked.month_number then months.month_number end)
            over (partition by booked.loan_number, booked.month_number) as balance_before,
        sum(case when months.month_number >= booked.month_number then 1 else 0 end)
            over (partition by booked.loan_number, booked.month_number order by months.month_number) as rows_since
    from booked
    inner join {{ ref("int_default_loan_months") }} as months on booked.loan_number = months.loan_number
    left join {{ ref("int_inferred_closures") }} as inferred on booked.loan_number = inferred.loan_number
    where
        months.is_balance_stated and not months.is_after_closure
        and coalesce(months.month_number < inferred.end_number, true)
),

-- The balance moves at the next row or, if the books lag, at the one after. One that does not move is gross.
-- A closing row gives the balance just before closing, which holds that month's write-off unless it cannot.
departures as (
    select
        loan_number,
        month_number,
        max(balance_before) as balance_before,
        min(
            case
                when rows_since not in (1, 2) then null
                when closes_with_it
                    then
                        case
                            when
                                amount > balance + 0.005 or abs(balance_before - balance - amount) < 0.005
                                then row_month
                        end
                when coalesce(abs(balance_before - balance) > abs(amount) / 10, true) then row_month
            end
        ) as left_number,
        max(case when rows_since = 1 then balance end) as balance_after
    from balances
    group by loan_number, month_number
)

select
    loan_number,
    month_number,
    booked.amount as booked_amount,
    -- More than was owed cannot be written off. The finding `write_off_above_claim` reports it.
    case
        when not coalesce(booked.amount > departures.balance_before, false) then booked.amount
        when departures.balance_after < departures.balance_before and departures.left_number is not null
            then departures.balance_before - departures.balance_after
        else greatest(departures.balance_before, 0)
    end as amount,
    departures.left_number
from booked
left join departures using (loan_number, month_number)
