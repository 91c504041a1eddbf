-- A line that was nearly full is left out, as its factor would divide by almost nothing.
with years as (
    select
        portfolio,
        segment,
        default_number // 12 as default_year,
        count(*) as defaults,
        avg({{ at_least("(ead - drawn) / (credit_limit - drawn)", 0) }}) as factor
    from {{ ref("int_default_drawings") }}
    where drawn <= 0.95 * credit_limit and ead is not null
    group by all
),

estimated as (
    select
        portfolio,
        segment,
        cast(count(*) as integer) as years,
        cast(sum(defaults) as bigint) as defaults,
        avg(factor) as conversion_factor,
        stddev_samp(factor) / sqrt(count(*)) as std_error
    from years
    group by portfolio, segment
    order by portfolio, segment
)

{{ approved_or("estimated") }}
