{%- set bounds = (0.0015, 0.0025, 0.005, 0.0075, 0.025, 0.1) %}
with years as (
    select
        portfolios.portfolio,
        portfolios.as_of_month,
        accounting.financial_year_end,
        {{ month_number("portfolios.as_of_month") }}
        - (month(portfolios.as_of_month) - accounting.financial_year_end + 11) % 12 as first_number
    from {{ ref("int_portfolios") }} as portfolios
    cross join {{ source("landing", "accounting") }} as accounting
),

loans as (
    select
        portfolio,
        losses.entity,
        losses.segment,
        losses.stage,
        facts.rating,
        case
            when losses.stage = 3 then 'in default'
            else [
                {%- for bound in bounds %}
                    'up to {{ "%05.2f" % (100 * bound) }}%',
                {%- endfor %}
                'over 10%'
            ][1 + {{ band_of("losses.pd_12m", bounds) }}]
        end as pd_band,
        case
            when facts.days_past_due is not null then {{ bucket_name(arrears_bucket("facts.days_past_due")) }}
        end as arrears,
        facts.origination_number,
        1 as loans,
        {{ cents("losses.balance") }} as gross_amount,
        {{ cents("losses.ecl") }} as allowance,
        0 as written_off
    from {{ ref("expected_credit_losses") }} as losses
    inner join {{ ref("int_modelled_losses") }} as facts using (portfolio, loan_id)

    union all

    select
        portfolio, entries.entity, entries.segment, 3, null, 'in default', null,
        {{ month_number("entries.origination_date") }}, 0, 0, 0, entries.written_off
    from {{ ref("loan_write_offs") }} as entries
    inner join years using (portfolio)
    where {{ month_number("entries.month") }} >= years.first_number and entries.written_off <> 0
),

-- A financial year goes by the calendar year in which it ends.
dated as (
    select
        loans.*,
        years.as_of_month,
        (years.first_number + 11) // 12 as this_year,
        (loans.origination_number + 12 - years.financial_year_end) // 12 as made_in
    from loans
    inner join years on loans.portfolio = years.portfolio
)

select
    portfolio,
    as_of_month,
    entity,
    segment,
    stage,
    rating,
    pd_band,
    arrears,
    if(made_in > this_year - 5, cast(made_in as varchar), if(made_in is null, null, 'before ' || (this_year - 4)))
        as vintage,
    cast(sum(loans) as bigint) as loans,
    {{ cents(complete_sum("gross_amount")) }} as gross_amount,
    {{ cents(complete_sum("allowance")) }} as allowance,
    {{ cents(complete_sum("written_off")) }} as written_off
from dated
group by all
order by all
