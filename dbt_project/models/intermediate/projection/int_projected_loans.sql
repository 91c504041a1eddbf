-- The loans to project, with all that sets their exposure. What a loan lacks comes from its segment, or its portfolio.
{%- set keys = "portfolio, origin_number, segment" %}
with origins as (
    select * from {{ ref("int_projection_origins") }}
),

run_offs as (
    select
        portfolio,
        origins.origin_number,
        coalesce(periods.segment, '(all)') as segment,
        least(sum(periods.weight * periods.next_balance) / sum(periods.weight * periods.balance), 1) as kept
    from {{ ref("int_transition_sample") }} as periods
    inner join origins using (portfolio)
    where
        periods.month_number < origins.snapshot_number and periods.outcome = 'stays'
        and periods.bucket + periods.next_bucket = 0 and periods.balance > 0 and periods.next_balance >= 0
        and periods.credit_limit is null
    group by portfolio, origins.origin_number, rollup(periods.segment)
),

conversions as (
    select
        portfolio,
        origins.origin_number,
        coalesce(usage.segment, '(all)') as segment,
        greatest(sum(usage.drawn) / sum(usage.undrawn), 0) as factor
    from {{ ref("int_limit_usage") }} as usage
    inner join origins using (portfolio)
    where usage.default_number <= origins.origin_number
    group by portfolio, origins.origin_number, rollup(usage.segment)
),

{%- for name in ("run_offs", "conversions") %}

    whole_{{ name }} as (
        select * exclude (segment) from {{ name }}
        where segment = '(all)'
    ),
{%- endfor %}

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
    case when book.credit_limit is not null then 1 else coalesce(run_offs.kept, whole_run_offs.kept, 1) end as kept,
    book.credit_limit > book.balance and whole_conversions.factor is null as lacks_conversion,
    greatest(book.credit_limit - greatest(book.balance, 0), 0)
    * coalesce(conversions.factor, whole_conversions.factor, 1) as expected_drawing
from {{ ref("int_projection_book") }} as book
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
inner join rates using ({{ keys }})
left join run_offs using ({{ keys }})
left join conversions using ({{ keys }})
left join whole_run_offs using (portfolio, origin_number)
left join whole_conversions using (portfolio, origin_number)
