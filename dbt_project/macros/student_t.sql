{#
    The two-sided p-value of Student's t, which DuckDB lacks: the incomplete beta function
    I(x; df/2, 1/2) at x = df / (df + t^2), by its continued fraction (Abramowitz and Stegun, 26.5.8).
    The fraction converges on one side of the distribution's mean, and symmetry gives the other.
#}
{% macro student_t_two_sided(t, df) -%}
    {%- set x = "(" ~ df ~ " / (" ~ df ~ " + " ~ t ~ " * " ~ t ~ "))" -%}
    {%- set rest = "(" ~ t ~ " * " ~ t ~ " / (" ~ df ~ " + " ~ t ~ " * " ~ t ~ "))" -%}
    {%- set half = "(" ~ df ~ " / 2.0)" -%}
    case
        when {{ t }} is null then null
        when {{ rest }} = 0 then 1
        when {{ x }} < ({{ half }} + 1) / ({{ half }} + 2.5) then {{ _incomplete_beta(x, rest, half, "0.5") }}
        else 1 - {{ _incomplete_beta(rest, x, "0.5", half) }}
    end
{%- endmacro %}

{% macro _incomplete_beta(x, rest, a, b) -%}
    exp(lgamma({{ a }} + {{ b }}) - lgamma({{ a }}) - lgamma({{ b }}) + {{ a }} * ln({{ x }}) + {{ b }} * ln({{ rest }}))
    / {{ a }}
    / list_reduce(
        [
            {{ x }} * case when n % 2 = 0 then (n // 2) * ({{ b }} - n // 2) else -({{ a }} + n // 2) * ({{ a }} + {{ b }} + n // 2) end
            / (({{ a }} + n - 1) * ({{ a }} + n))
            for n in range(400, 0, -1)
        ],
        lambda tail, term: 1 + term / tail,
        1::double
    )
{%- endmacro %}
