{#- A partial build has only some parts' findings. Publishing keeps the others from the run before. -#}
{%- set findings_of_part = {
    "always": ["int_findings_macro"],
    "realised": [
        "int_findings_inputs", "int_findings_panel", "int_findings_episodes", "int_findings_balances",
        "int_findings_register",
    ],
    "in_default": ["int_findings_estimates", "int_findings_backtests", "int_findings_mai", "int_findings_calibration"],
    "survival": ["int_findings_survival"],
    "stress": ["int_findings_stress"],
    "default_rates": ["int_findings_default_rates"],
    "network": ["int_findings_network"],
    "projection": ["int_findings_projection"],
    "scenarios": ["int_findings_scenarios"],
} -%}
{%- set parts = ["always"] + env_var("LGD_PARTS", findings_of_part | join(",")).split(",") -%}
with cases as (
    select cast(null as double) as exposure
    where false
    union all by name
    {%- for part, models in findings_of_part.items() if part in parts %}
        {%- for name in models %}
            select '{{ part }}' as part, * from {{ ref(name) }}
            {{ "union all by name" if not loop.last }}
        {%- endfor %}
        {{ "union all by name" if not loop.last }}
    {%- endfor %}
),

findings as (
    select
        part,
        portfolio,
        check_name,
        count(*) as affected,
        nullif(array_to_string(min_by(example, (-coalesce(exposure, 0), example), 3), '; '), '') as examples,
        sum(exposure) as exposure
    from cases
    group by part, portfolio, check_name
)

select
    findings.part,
    findings.portfolio,
    messages.severity,
    findings.check_name,
    findings.affected,
    findings.examples,
    messages.message as finding,
    messages.answered_by,
    findings.exposure
from findings
left join {{ ref("messages") }} as messages on findings.check_name = messages.check_name
order by messages.severity desc, findings.exposure desc nulls last, findings.portfolio asc, findings.check_name asc
