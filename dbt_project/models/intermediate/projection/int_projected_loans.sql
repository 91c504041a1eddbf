-- The loans to project, with all that sets their exposure. What a loan lacks comes from its segment, or its portfolio.
{%- set keys = "portfolio, origin_number, segment" %}
with exposure_rates as (
    select portfolio, origin_number, segment, kept, conversion_factor from {{ ref("int_exposure_rates") }}
    where not is_today
    union all
    select portfolio, origins.origin_number, today.segment, today.kept, today.conversion_factor
    from {{ ref("par_exposure_rates") }} as today
    inner join {{ ref("int_projection_origins") }} as origins using (portfolio)
    where origins.is_today
),

whole as (
    select * exclude (segment) from exposure_rates
    where segment = '(all)'
),

rates as (
    select {{ keys }}, avg(interest_rate) as interest_rate from {{ ref("int_projection_book") }}
    group by all
)

select
    row_number() over () as loan_key,
    {{ keys }},
    book.* exclude ({{ keys }}, balance, interest_rate),  -- noqa: RF02
    {{ at_least("book.balance", 0) }} as balance,
    book.interest_rate is null as lacks_rate,
    coalesce(book.interest_rate, rates.interest_rate, portfolios.discount_number) as interest_rate,
    -- A loan that has outlived its date runs off like one without.
    case when book.maturity_number >= book.month_number then greatest(book.maturity_number - origin_number, 1) end
        as months_left,
    case when book.credit_limit is not null then 1 else coalesce(own.kept, whole.kept, 1) end as kept,
    book.credit_limit > book.balance and whole.conversion_factor is null as lacks_conversion,
    greatest(book.credit_limit - greatest(book.balance, 0), 0)
    * coalesce(own.conversion_factor, whole.conversion_factor, 1) as expected_drawing
from {{ ref("int_projection_book") }} as book
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
inner join rates using ({{ keys }})
left join exposure_rates as own using ({{ keys }})
left join whole using (portfolio, origin_number)
