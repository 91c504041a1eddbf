{#
    For each row of `loans` (portfolio, loan_id, segment, rating) and each figure, the lender's curves that cover it.
    The lowest `precedence` stands: the narrowest level, and within it a curve that names its scenario.
#}
{% macro own_candidates(loans, purpose) -%}
    {%- set levels = {
        "loan": ["loan_id"],
        "rating and segment": ["rating", "segment"],
        "rating": ["rating"],
        "segment": ["segment"],
        "portfolio": [],
    } %}
    {%- for level, keys in levels.items() %}
        select
            loans.portfolio,
            loans.loan_id,
            curves.figure,
            curves.scenario,
            curves.curve_id,
            curves.level,
            curves.value as first_value,
            {{ 2 * loop.index }} + cast(curves.scenario is null as integer) as precedence
        from {{ loans }} as loans
        inner join (
            select * from {{ ref("int_own_curves") }}
            where purpose = '{{ purpose }}' and level = '{{ level }}'
            qualify horizon_months = min(horizon_months) over (partition by curve_id)
        ) as curves on loans.portfolio = curves.portfolio
            {%- for key in keys %} and loans.{{ key }} = curves.{{ key }}{% endfor %}
        {{ "union all" if not loop.last }}
    {%- endfor %}
{%- endmacro %}
