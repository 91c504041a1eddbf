{# CRR articles 153 and 154: the risk weight of a loan in default. #}
{% macro risk_weight_in_default(lgd_in_default, elbe) -%}
    {{ at_least("12.5 * (" ~ lgd_in_default ~ " - " ~ elbe ~ ")", 0) }}
{%- endmacro %}

{# One row, with a column for each number of the seed `capital_rules`. #}
{% macro capital_rules() -%}
    select
        {%- for rule in (
            "confidence risk_weight_scale maturity_intercept maturity_slope usual_maturity shortest_maturity "
            ~ "longest_maturity size_adjustment smallest_sales largest_sales largest_advanced_sales sme_threshold "
            ~ "sme_lower_factor sme_upper_factor undrawn_floor cancellable_undrawn_floor excess_cap backstop_from"
        ).split() %}
            max(value) filter (where rule = '{{ rule }}') as {{ rule }}{{ "," if not loop.last }}
        {%- endfor %}
    from {{ ref("capital_rules") }}
{%- endmacro %}

{#
    The rows of `loans` with their class, the share of `exposure` that their collateral covers, and their LGD floor
    (CRR 161, 164 and 230). They have portfolio, segment, own_class, collateral_type and collateral_value.
#}
{% macro with_lgd_floors(loans, exposure) -%}
    select
        loans.*,
        classes.exposure_class,
        collateral.collateral_type as secured_by,
        coalesce({{ at_most(
            "greatest(loans.collateral_value, 0) * (1 - collateral.haircut) / nullif(" ~ exposure ~ ", 0)", 1
        ) }}, 0) as secured_share,
        classes.input_floor + if(
            classes.blends_with_collateral and secured_share > 0,
            secured_share * (collateral.secured_floor - classes.input_floor), 0
        ) as lgd_floor
    from {{ loans }} as loans
    left join (from {{ source("landing", "exposure_classes") }} where segment is not null) as of_segment
        on loans.portfolio = of_segment.portfolio and loans.segment = of_segment.segment
    left join (from {{ source("landing", "exposure_classes") }} where segment is null) as of_portfolio
        on loans.portfolio = of_portfolio.portfolio
    left join {{ ref("input_floors") }} as classes
        on coalesce(loans.own_class, of_segment.exposure_class, of_portfolio.exposure_class) = classes.exposure_class
    left join {{ ref("collateral_floors") }} as collateral
        on coalesce(loans.collateral_type, if(classes.exposure_class = 'mortgage', 'property', null))
        = collateral.collateral_type
{%- endmacro %}

{#
    The rows of `loans` with their `correlation` and `risk_weight` (CRR 153 and 154). They have exposure_class, pd, lgd,
    maturity_years and sales_in_euros.
#}
{% macro with_risk_weights(loans) -%}
    select
        loans.*,
        classes.correlation_multiplier * (
            classes.highest_correlation + (classes.lowest_correlation - classes.highest_correlation)
            * (1 - exp(-classes.correlation_decay * loans.pd)) / (1 - exp(-classes.correlation_decay))
            - if(
                loans.exposure_class = 'corporate' and loans.sales_in_euros < rules.largest_sales,
                rules.size_adjustment * (rules.largest_sales - greatest(loans.sales_in_euros, rules.smallest_sales))
                / (rules.largest_sales - rules.smallest_sales),
                0
            )
        ) as correlation,
        if(classes.is_corporate, power(rules.maturity_intercept - rules.maturity_slope * ln(loans.pd), 2), 0)
            as maturity_b,
        rules.risk_weight_scale * loans.lgd
        * (if(loans.pd = 1, 1, {{ normal_cdf(
            "(quantiles.of_pd + sqrt(correlation) * rules.worst_economy) / sqrt(1 - correlation)"
        ) }}) - loans.pd)
        * (1 + (coalesce(loans.maturity_years, 1) - rules.usual_maturity) * maturity_b)
        / (1 - (rules.usual_maturity - 1) * maturity_b) as risk_weight
    from {{ loans }} as loans
    left join {{ ref("input_floors") }} as classes on loans.exposure_class = classes.exposure_class
    left join (select pd, {{ normal_quantile("pd") }} as of_pd from (select distinct pd from {{ loans }})) as quantiles
        on loans.pd = quantiles.pd
    cross join (select *, {{ normal_quantile("confidence") }} as worst_economy from ({{ capital_rules() }})) as rules
{%- endmacro %}

{#
    CRR 162(2)(a): the mean time in years of a loan's interest and principal, from its columns in int_projected_loans.
    With B(t) the balance after t months and r the monthly rate, the flows sum to B(0) + r x the sum of B(t), and their
    times to the sum of B(t) x (1 + r (t + 1)).
#}
{% macro mean_time_of_flows(loans) -%}
    {%- set growth, left = "(1 + " ~ loans ~ ".schedule_rate / 12)", loans ~ ".months_to_repay" %}
    {%- set paid = "greatest(t - " ~ loans ~ ".interest_only_months, 0)" %}
    {%- set rate = "coalesce(" ~ loans ~ ".interest_rate, 0) / 12" %}
    {%- set owed -%}
        greatest(coalesce(if(
            {{ loans }}.schedule_rate > 1e-9,
            (power({{ growth }}, {{ left }}) - power({{ growth }}, {{ paid }})) / (power({{ growth }}, {{ left }}) - 1),
            1 - {{ paid }} / {{ left }}
        ), 1), 0)
    {%- endset %}
    {%- set months = "range(cast(least(greatest(" ~ loans ~ ".months_left, 1), 600) as integer))" %}
    list_sum(list_transform({{ months }}, lambda t: {{ owed }} * (1 + {{ rate }} * (t + 1))))
    / (1 + {{ rate }} * list_sum(list_transform({{ months }}, lambda t: {{ owed }}))) / 12
{%- endmacro %}

{# The bands of the product's own score: 0 up to a chance of 0.05%, and one more each time that it doubles. #}
{% macro score_band(score) -%}
    cast({{ at_least("ceil(log2(" ~ at_least(score, "1e-9") ~ " / 0.0005))", 0) }} as integer)
{%- endmacro %}

{# The rows of `loans`, which have portfolio, segment, rating and band, with their `grade`. #}
{% macro with_grades(loans) -%}
    select loans.*, coalesce(if(books.is_rated, loans.rating, bands.rating), '(unrated)') as grade
    from {{ loans }} as loans
    inner join {{ ref("int_rated_books") }} as books on loans.portfolio = books.portfolio
    left join (
        select *, unnest(range(lowest_band, next_band)) as band
        from (
            select *, lead(lowest_band, 1, 12) over (partition by portfolio, segment order by lowest_band) as next_band
            from {{ ref("par_score_grades") }}
        )
    ) as bands on loans.portfolio = bands.portfolio and loans.segment = bands.segment and loans.band = bands.band
{%- endmacro %}

{# A grade's place from the best, or null where the grades have no known order. #}
{% macro grade_rank(grade, portfolios, books) -%}
    cast(if(
        {{ books }}.is_rated, list_position({{ portfolios }}.ratings, {{ grade }}), try_cast({{ grade }}[2:] as integer)
    ) as integer)
{%- endmacro %}
