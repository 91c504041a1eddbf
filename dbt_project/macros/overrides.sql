{#
    Findings on the overrides of one `kind` that do nothing. `targets` has each loan, segment and portfolio that one
    could reach.
#}
{% macro idle_overrides(kind, targets) -%}
    select
        overrides.portfolio,
        case when targets.portfolio is null then 'override_unused' else 'override_expired' end as check_name,
        overrides.place || ': ' || coalesce(overrides.loan_id, overrides.segment, overrides.portfolio) as example,
        cast(null as double) as exposure
    from {{ ref("int_overrides") }} as overrides
    left join {{ targets }} as targets
        on
            overrides.portfolio = targets.portfolio and overrides.loan_id is not distinct from targets.loan_id
            and overrides.segment is not distinct from targets.segment
    where {{ kind }}
    -- Of a loan's or segment's overrides, only the last to expire matters once none is in force.
    qualify
        case
            when targets.portfolio is null then overrides.is_in_force
            else overrides.has_expired and overrides.expiry = max(overrides.expiry) over (
                partition by overrides.portfolio, overrides.loan_id, overrides.segment
            )
        end
{%- endmacro %}

{# Each loan of `loans` with each override in force that covers it and meets the `condition`. #}
{% macro overridden(loans, condition) -%}
    {%- for scope in (
        "overrides.loan_id = loans.loan_id",
        "overrides.segment = loans.segment",
        "overrides.loan_id is null and overrides.segment is null",
    ) %}
        select loans.*, overrides as judgement
        from {{ loans }} as loans
        inner join {{ ref("int_overrides") }} as overrides on loans.portfolio = overrides.portfolio and {{ scope }}
        where overrides.is_in_force and {{ condition }}
        {{ "union all" if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{# A loan's modelled loss after its row of int_judgements, if it has one. #}
{% macro judged(loss, judgement) -%}
    coalesce({{ judgement }}.final_ecl, {{ at_least(
        "(" ~ loss ~ " * coalesce(" ~ judgement ~ ".multiplier, 1) + coalesce(" ~ judgement ~ ".added, 0))", 0
    ) }})
{%- endmacro %}
