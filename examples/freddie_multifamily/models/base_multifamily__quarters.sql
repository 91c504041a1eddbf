{{ config(materialized="table") }}

-- The file, typed. Quarters read `y07q3`, and each stands at its last month.
select
    lnno as loan_id,
    make_date(year(strptime(quarter[2:3], '%y')), 3 * cast(quarter[5] as integer), 1) as month,
    -- 100 is current, 200 is 60 days late or more, 300 in foreclosure, 450 owned by Freddie Mac, and 500 closed.
    cast(mrtg_status as integer) as status,
    cast(amt_upb_endg as double) as balance,
    cast(rate_int as double) as interest_rate,
    cast(liq_upb_amt as double) as closing_balance,
    cast(date_trunc('quarter', strptime(dt_sold, '%d%b%Y')) + interval 2 month as date) as sale_month,
    cast(sales_price as double) as sales_price,
    -- A negative expense is the property's income.
    list_sum(cast([reo_operating_expinc, prefcl_fcl_expinc, selling_expinc] as double[])) as expenses,
    cast(strptime(dt_fund, '%d%b%Y') as date) as origination_date,
    cast(strptime(dt_mty, '%d%b%Y') as date) as maturity_date,
    cast(strptime(dt_io_end, '%d%b%Y') as date) as interest_only_until,
    -- A loan that starts with interest only has 0 here. Its usual amortisation afterwards is 30 years.
    coalesce(nullif(cast(cnt_amtn_per as integer), 0), 360) as amortisation_months,
    cast(amt_upb_pch as double) as original_amount,
    cast(rate_ltv as double) as original_ltv,
    cast(rate_dcr as double) as debt_coverage,
    cast(cnt_rsdntl_unit as double) as units,
    code_st as state
from {{ source('raw_multifamily', 'loan_quarters') }}
