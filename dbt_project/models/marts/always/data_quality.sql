{#- A partial build has only some parts' findings. Publishing keeps the others from the run before. -#}
with cases as (
    select 'always' as part, *, cast(null as double) as exposure from {{ ref("int_findings_macro") }}
    {%- for part in built_parts() %}
        union all by name
        select '{{ part }}' as part, * from {{ ref("int_findings_" ~ part) }}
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
