{#
    The rows of `samples`, which has t_statistic and sample_size, with the two-sided p-value `both_tails`.
    DuckDB has no t distribution. The p-value is the incomplete beta function I(x; df/2, 1/2) at
    x = df / (df + t^2), by its continued fraction (Abramowitz and Stegun, 26.5.8).
#}
{% macro with_t_test(samples) -%}
    with recursive numbered as materialized (
        select *, row_number() over () as test_id from {{ samples }}
    ),

    -- The fraction converges in the tails. Near the centre, I(x; a, b) = 1 - I(1 - x; b, a) gives it.
    arguments as (
        select
            test_id,
            sample_size - 1 as df,
            t_statistic * t_statistic as t2,
            t2 > 3 * df / (df + 2) as is_tail,
            case when is_tail then df else t2 end / (df + t2) as x,
            case when is_tail then t2 else df end / (df + t2) as rest,
            case when is_tail then df else 1 end / 2 as a,
            case when is_tail then 1 else df end / 2 as b,
            exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * ln(x) + b * ln(rest)) / a as leading_factor
        from numbered
        where t_statistic <> 0
    ),

    -- Folded from its 200th term back to its first.
    fractions as (
        select test_id, x, a, b, 200 as n, cast(1 as double) as fraction from arguments
        union all
        select
            test_id, x, a, b, n - 1,
            1 + x / ((a + n - 1) * (a + n)) / fraction * case
                when n % 2 = 0 then n / 2 * (b - n / 2)
                else -(a + (n - 1) / 2) * (a + b + (n - 1) / 2)
            end
        from fractions
        where n > 0
    ),

    integrals as (
        select
            test_id,
            arguments.is_tail,
            arguments.leading_factor / fractions.fraction as integral
        from arguments
        inner join fractions using (test_id)
        where fractions.n = 0
    )

    select
        numbered.* exclude (test_id),
        case
            when numbered.t_statistic = 0 then 1
            when integrals.is_tail then integrals.integral
            else 1 - integrals.integral
        end as both_tails
    from numbered
    left join integrals on numbered.test_id = integrals.test_id
{%- endmacro %}

{# A one-sided test of a normal statistic at the 5% level. #}
{% macro is_above_chance(z) -%}
    coalesce({{ z }} > 1.645, false)
{%- endmacro %}
