{#-
    Each step: the loans that have it, whether it falls where they stood at the opening, its gross amount and its
    allowance.
#}
{%- set steps = [
    ("opening", "was_in", true, "old_gross", "old_allowance"),
    ("opening", "from_month is null", false, "gross", "allowance"),
    ("transfers_out", "has_moved", true, "-old_gross", "-old_allowance"),
    ("transfers_in", "has_moved", false, "old_gross", "old_allowance"),
    ("new_loans", "is_new", false, "first_gross", "first_allowance"),
    ("derecognised", "is_derecognised", false, "-old_gross", "-old_allowance"),
    ("write_offs", "written_off <> 0", false, "-written_off", "-written_off"),
    ("method", "method_effect <> 0", false, "0", "method_effect"),
    ("scenarios", "scenario_effect <> 0", false, "0", "scenario_effect"),
    ("judgement", "judgement_effect is distinct from 0", false, "0", "judgement_effect"),
    ("stage_change", "has_new_stage and other_allowance is distinct from 0", false, "0", "other_allowance"),
    ("credit_risk", "not has_new_stage and other_allowance is distinct from 0", false, "0", "other_allowance"),
    ("balance_changes", "other_gross is distinct from 0", false, "other_gross", "0"),
    ("closing", "is_in", false, "gross", "allowance"),
] %}
with loans as (
    select
        *,
        was_in and (old_stage, old_segment, old_entity) <> (stage, segment, entity) as has_moved,
        was_in and not is_in and not is_written_off as is_derecognised,
        if(stays, judgement - old_judgement, 0) as judgement_effect,
        {%- for name in ("gross", "allowance") %}
            case when not is_new then 0 when is_in then {{ name }} else written_off end as first_{{ name }},
            if(
                from_month is null, 0,
                {{ name }} - if(is_derecognised, 0, old_{{ name }}) - first_{{ name }} + written_off
            )
            {{ "- method_effect - scenario_effect - judgement_effect" if name == "allowance" }} as other_{{ name }},
        {%- endfor %}
        was_in and old_stage <> stage as has_new_stage
    from {{ ref("int_loan_movements") }}
),

steps as (
    {%- for step, condition, is_at_opening, gross, allowance in steps %}
        select
            portfolio,
            from_month,
            to_month,
            {%- for name in ("entity", "segment", "stage") %}
                {{ "old_" if is_at_opening }}{{ name }} as {{ name }},
            {%- endfor %}
            '{{ step }}' as step,
            {{ [loop.index - 1, 1] | max }} as step_number,
            {{ {"transfers_out": "loans.stage", "transfers_in": "loans.old_stage"}.get(step, "null") }} as other_stage,
            count(*) as loans,
            {{ complete_sum("(" ~ gross ~ ")") }} as gross_amount,
            {{ complete_sum("(" ~ allowance ~ ")") }} as allowance
        from loans
        where {{ condition }}
        group by all
        {{ "union all" if not loop.last }}
    {%- endfor %}
)

select * replace ({{ cents("gross_amount") }} as gross_amount, {{ cents("allowance") }} as allowance) from steps
order by portfolio, entity, segment, stage, step_number, other_stage
