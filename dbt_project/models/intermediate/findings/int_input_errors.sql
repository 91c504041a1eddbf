-- Files' values are checked as they land, so values are checked here only for users' own models.
with rates as (
    select portfolio, source_file, loan_id, month, interest_rate from {{ ref("stg_dbt__loan_months") }}
    union all
    select portfolio, source_file, loan_id, default_date, interest_rate from {{ ref("stg_dbt__defaults") }}
),

faults as (
    select portfolio, fault, place, loan_id, month from {{ ref("int_key_faults") }}

    union all

    {%- for table, fault, date in (
        ("loans", "bad_loan_row", "null"),
        ("loan_months", "bad_month_row", "month"),
        ("defaults", "bad_default_row", "default_date"),
        ("cash_flows", "bad_flow_row", "date"),
        ("own_estimates", "bad_estimate_row", "null"),
    ) %}
        select portfolio, '{{ fault }}', source_file, loan_id, {{ date }}
        from {{ ref("stg_dbt__" ~ table) }} as {{ table }}
        where {{ has_bad_value(table, may_be_blank=["amount"]) }}

        union all
    {%- endfor %}

    -- Only proceeds that are read beside balances may be unreported.
    select flows.portfolio, 'bad_flow_row', flows.source_file, flows.loan_id, flows.date
    from {{ ref("stg_dbt__cash_flows") }} as flows
    inner join {{ ref("int_portfolios") }} as portfolios on flows.portfolio = portfolios.portfolio
    where flows.amount is null and portfolios.payments = 'ledger'

    union all

    select rates.portfolio, 'rate_is_no_fraction', rates.source_file, rates.loan_id, rates.month
    from rates
    inner join {{ ref("int_portfolios") }} as portfolios on rates.portfolio = portfolios.portfolio
    where
        (rates.interest_rate > 1 and portfolios.rate_unit is null)
        or rates.interest_rate <= -1 or not isfinite(rates.interest_rate)
),

first_cases as (
    select
        *,
        count(*) over (partition by portfolio, fault) as cases
    from faults
    qualify row_number() over (partition by portfolio, fault order by loan_id, month) = 1
)

select
    concat_ws(
        ', ',
        first_cases.place,
        'portfolio `' || first_cases.portfolio || '`',
        'loan `' || first_cases.loan_id || '`',
        strftime(first_cases.month, '%Y-%m')
    ) || ': ' || coalesce(messages.message, first_cases.fault)
    || case when first_cases.cases > 1 then ' There are ' || first_cases.cases || ' such cases.' else '' end as message
from first_cases
left join {{ ref("messages") }} as messages on first_cases.fault = messages.check_name
