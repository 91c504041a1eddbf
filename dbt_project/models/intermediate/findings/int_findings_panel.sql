-- A loan's exposure is its EAD, if it has one.
with portfolios as (
    select * from {{ ref("int_portfolios") }}
),

defaulted as (
    select * from {{ ref("int_defaulted_loans") }}
),

exposures as (
    select loan_number, max(ead) as exposure
    from {{ ref("int_episodes") }}
    group by loan_number
),

histories as (
    select
        portfolio,
        loans.loan_id,
        unnest([
            case when loans.last_month > loans.closure_month then 'rows_after_closure' end,
            case
                when
                    {{ months_apart("loans.first_month", "loans.last_month") }}
                    > portfolios.step_months * (loans.known_rows - 1)
                    then 'missing_months'
            end,
            case
                -- Opening and closing between snapshots makes two odd gaps, so it takes three.
                when
                    greatest(
                        loans.gaps_of_1 * cast(portfolios.step_months <> 1 as integer),
                        loans.gaps_of_3 * cast(portfolios.step_months <> 3 as integer),
                        loans.gaps_of_6 * cast(portfolios.step_months <> 6 as integer),
                        loans.gaps_of_12 * cast(portfolios.step_months <> 12 as integer)
                    ) >= 3
                    then
                        case
                            when portfolios.frequency is null or portfolios.step_months = 1 then 'mixed_steps' else
                                'rows_between_snapshots'
                        end
                when
                    loans.closure_month is null and loans.known_rows > 1
                    and {{ month_number("loans.last_month") }} % portfolios.step_months <> portfolios.snapshot_phase
                    then 'rows_between_snapshots'
            end,
            case
                when
                    loans.closure_month is null and loans.first_default_month is null
                    and {{ months_apart("loans.last_month", "portfolios.last_panel_month") }} >= portfolios.step_months
                    then 'rows_stop_early'
            end
        ]) as check_name
    from {{ ref("int_loan_summaries") }} as loans
    inner join portfolios using (portfolio)
),

months as (
    select
        loan_number,
        months.month_number,
        unnest([
            case when not months.is_balance_stated and months.closure is null then 'balance_blank' end,
            case
                when
                    not months.is_clean_month and not months.is_default_month and months.closure is null
                    and defaulted.default_basis <> 'register'
                    then 'status_unknown'
            end
        ]) as check_name
    from {{ ref("int_default_loan_months") }} as months
    inner join defaulted using (loan_number)
    where defaulted.has_blanks and not (months.is_balance_stated and (months.is_clean_month or months.is_default_month))
),

flags as (
    select
        loan_number,
        bool_or(
            not months.is_flagged and months.days_past_due >= defaulted.default_days_past_due and months.closure is null
        )
            as contradicts_days,
        min(case when months.is_flagged and months.days_past_due >= 90 then months.month_number end)
        < max(
            case
                when months.is_flagged and months.days_past_due = 0 and months.closure is null then months.month_number
            end
        )
            as outlasts_arrears
    from {{ ref("int_default_loan_months") }} as months
    inner join defaulted using (loan_number)
    where months.is_flagged is not null and defaulted.default_basis = 'either' and months.is_default_month
    group by loan_number
),

by_loan as (
    select loan_number, check_name, strftime({{ month_from_number("month_number") }}, ' %Y-%m') as detail from months
    union all
    select loan_number, 'flag_contradicts_days', '' from flags
    where contradicts_days
    union all
    select loan_number, 'flag_holds_probation', ''
    from flags
    inner join defaulted using (loan_number)
    inner join portfolios using (portfolio)
    where flags.outlasts_arrears and portfolios.default_by is null and portfolios.cure_months > 1
    union all
    select distinct loan_number, 'obligor_default', ''
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_default_loan_months") }} as months using (loan_number)
    inner join defaulted using (loan_number)
    where
        defaulted.obligor_id is not null and not episodes.is_register
        and months.month_number = episodes.default_number and not months.is_default_month
)

select portfolio, histories.check_name, loan_id as example, exposures.exposure
from histories
left join defaulted using (portfolio, loan_id)
left join exposures using (loan_number)
where
    histories.check_name is not null
    and not (histories.check_name = 'rows_stop_early' and exposures.exposure is not null)

union all

select
    defaulted.portfolio,
    by_loan.check_name,
    defaulted.loan_id || by_loan.detail,
    case when by_loan.detail = '' then exposures.exposure end
from by_loan
inner join defaulted using (loan_number)
left join exposures using (loan_number)
where by_loan.check_name is not null

union all

select portfolio, 'immaterial_arrears', loan_id, null from {{ ref("int_loan_summaries") }}
where has_immaterial_arrears

union all

select portfolio, 'step_inferred', {{ frequency_name("step_months") }}, null from portfolios
where step_months > 1 and frequency is null

union all

select portfolio, 'snapshots_miss_short_defaults', {{ frequency_name("step_months") }}, null from portfolios
where step_months > 1 and not is_register

union all

select portfolio, 'default_by_flag', null, null from portfolios
where default_basis = 'flag' and default_by is distinct from 'flag'
