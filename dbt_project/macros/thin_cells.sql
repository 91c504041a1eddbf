{#
    The mean of `value` over a curve's ages, each weighed by its sample and by its nearness to this age.
    The weight falls by a factor of e for each year between them.
#}
{% macro nearby_mean(value, keys) -%}
    {%- for term in (value, "case when " ~ value ~ " is not null then 1 end") -%}
        (
            {%- for sign, frame in (
                ("", "unbounded preceding and current row"), ("-", "1 following and unbounded following")
            ) %}
                coalesce(sum(sample_size * ({{ term }}) * exp({{ sign }}months_in_default / 12)) over (
                    partition by {{ keys }} order by months_in_default rows between {{ frame }}
                ), 0) / exp({{ sign }}months_in_default / 12) {{ "+" if loop.first }}
            {%- endfor %}
        ) {{ "/ nullif(" if loop.first else ", 0)" }}
    {%- endfor -%}
{%- endmacro %}

{# A cell's own value, and a prior whose weight falls in a line to nothing as the sample reaches its minimum. #}
{% macro blended(own, prior) -%}
    ({{ prior }} + least(sample_size / min_sample_size, 1) * coalesce({{ own }} - ({{ prior }}), 0))
{%- endmacro %}

{#
    The rows of `curves`, which are observed_curves with a `shape`. A thin cell leans on that shape, set at the level
    that the sample itself has at nearby ages.
#}
{% macro levelled_curves(curves) -%}
    select
        *,
        least(greatest(shaped, 0), greatest(own_elbe, 1)) as levelled_shape,
        case
            when sample_size = 0 or own_elbe is null then own_elbe
            else {{ blended("own_elbe", "levelled_shape") }}
        end as elbe
    from (
        select *, coalesce(shape + {{ nearby_mean("own_elbe - shape", "sample_id") }}, own_elbe) as shaped
        from {{ curves }}
    )
{%- endmacro %}
