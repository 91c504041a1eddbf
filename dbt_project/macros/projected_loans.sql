{#
    The rows of `book` as the projection reads them, in the order of `loan_key`. `exposure_rates` has each segment's
    at each origin. What a loan lacks comes from its segment, or else from its portfolio.
#}
{% macro projected_loans(book, exposure_rates) -%}
    {%- set keys = "portfolio, origin_number, segment" %}
    with whole as (
        select * exclude (segment) from {{ exposure_rates }}
        where segment = '(all)'
    ),

    rates as (
        select {{ keys }}, avg(interest_rate) as interest_rate from {{ book }}
        group by all
    )

    select
        cast(row_number() over (order by {{ keys }}, book.maturity_number, book.loan_id) as integer) as loan_key,
        {{ keys }},
        book.* exclude ({{ keys }}, balance, interest_rate),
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
    from {{ book }} as book
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    inner join rates using ({{ keys }})
    left join {{ exposure_rates }} as own using ({{ keys }})
    left join whole using (portfolio, origin_number)
{%- endmacro %}

{# Only the entries of a map of drivers that `names` lists. #}
{% macro drivers_named(drivers, names) -%}
    map_from_entries(list_filter(map_entries({{ drivers }}), lambda entry: list_contains({{ names }}, entry.key)))
{%- endmacro %}
