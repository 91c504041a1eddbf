{# A polynomial in `x`, from its highest coefficient down. #}
{% macro polynomial(x, coefficients) -%}
    {{ "(" * coefficients | length }}
    {%- for coefficient in coefficients -%}
        {{ " * " ~ x ~ " + " if not loop.first }}{{ "%.17e" % coefficient }})
    {%- endfor %}
{%- endmacro %}

{# `expression` with `name` standing for `value`, which is then written, and worked out, once. #}
{% macro where_named(name, value, expression) -%}
    list_transform([cast({{ value }} as double)], lambda {{ name }}: {{ expression }})[1]
{%- endmacro %}

{# The standard normal distribution, to about 1e-15, by Hart's algorithm 5666 and a continued fraction in the tails. #}
{% macro normal_cdf(z) -%}
    {%- set tail -%}
        exp(-z_ * z_ / 2) * case
            when abs(z_) < 7.07106781186547
                then {{ polynomial("abs(z_)", [
                    0.0352624965998911, 0.700383064443688, 6.37396220353165, 33.912866078383, 112.079291497871,
                    221.213596169931, 220.206867912376,
                ]) }} / {{ polynomial("abs(z_)", [
                    0.0883883476483184, 1.75566716318264, 16.064177579207, 86.7807322029461, 296.564248779674,
                    637.333633378831, 793.826512519948, 440.413735824752,
                ]) }}
            else 1 / (abs(z_) + 1 / (abs(z_) + 2 / (abs(z_) + 3 / (abs(z_) + 4 / (abs(z_) + 0.65))))) / sqrt(2 * pi())
        end
    {%- endset -%}
    {{ where_named("z_", z, "cast(z_ > 0 as integer) + if(z_ > 0, -1, 1) * " ~ tail) }}
{%- endmacro %}

{#
    Its inverse, for a chance strictly between 0 and 1. Abramowitz and Stegun's 26.2.23 is good to 4.5e-4, and each step
    of Halley's method triples the digits.
#}
{% macro normal_quantile(chance) -%}
    {%- set first = "least(p_, 1 - p_)" -%}
    {%- set guess = where_named(
        "t_", "sqrt(-2 * ln(" ~ first ~ "))",
        polynomial("t_", [0.010328, 0.802853, 2.515517])
        ~ " / " ~ polynomial("t_", [0.001308, 0.189269, 1.432788, 1]) ~ " - t_",
    ) -%}
    {%- set step = where_named(
        "u_", "(" ~ normal_cdf("x_") ~ " - " ~ first ~ ") * sqrt(2 * pi()) * exp(x_ * x_ / 2)",
        "x_ - u_ / (1 + x_ * u_ / 2)"
    ) -%}
    {{ where_named(
        "p_", "case when " ~ chance ~ " > 0 and " ~ chance ~ " < 1 then " ~ chance ~ " end",
        "if(p_ > 0.5, -1, 1) * " ~ where_named("x_", where_named("x_", guess, step), step),
    ) }}
{%- endmacro %}
