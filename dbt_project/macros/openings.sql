{#
    Each portfolio's row of `landing.openings` for a mart: the latest earlier month that published it. A model that is
    declared `is_movement` reads only this, marts with history and landed history, so it can be worked again
    without a build.
#}
{% macro opening_of(mart) -%}
    select openings.*
    from {{ source("landing", "openings") }} as openings
    inner join {{ ref("portfolios") }} as portfolios
        on openings.portfolio = portfolios.portfolio and openings.to_month = portfolios.as_of_month
    where openings.mart = '{{ mart }}'
{%- endmacro %}

{# The rows of a table of landed history, as they stood in the month that `months` opens from. #}
{% macro as_opened(table, months="months") -%}
    select kept.*
    from {{ source("landing", table) }} as kept
    inner join {{ months }} as opened on kept.portfolio = opened.portfolio and kept.as_of_month = opened.from_month
{%- endmacro %}

{% macro cents(amount) -%}
    cast(round({{ amount }}, 2) as decimal(18, 2))
{%- endmacro %}
