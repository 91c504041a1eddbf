with totals as (
    select
        entity,
        currency,
        max(as_of_month) as as_of_month,
        count(*) as loans,
        count(exposure_class) > 0 as has_classes,
        {%- for name, value in (
            ("ead", "ead"), ("rwa", "rwa"), ("expected_loss", "expected_loss"), ("provisions", "provision")
        ) %}
            {{ complete_sum("if(exposure_class is null, 0, " ~ value ~ ")") }} as {{ name }},
        {%- endfor %}
        {{ complete_sum("backstop") }} as backstop,
        coalesce(sum(ead) filter (where exposure_class is null), 0) as unclassified_ead
    from {{ ref("capital_requirements") }}
    group by entity, currency
),

rules as (
    {{ capital_rules() }}
)

select
    totals.entity,
    totals.currency,
    totals.as_of_month,
    totals.loans,
    {%- for name in ("totals.ead", "totals.rwa", "totals.expected_loss", "totals.provisions", "pools.shortfall") %}
        case when totals.has_classes then {{ name }} end as {{ name.split(".")[1] }},
    {%- endfor %}
    case
        when totals.has_classes and totals.rwa is not null
            then {{ at_most("pools.excess", "rules.excess_cap * totals.rwa") }}
    end as excess,
    case when totals.has_classes then pools.excess end as excess_before_cap,
    totals.backstop,
    totals.unclassified_ead
from totals
inner join {{ ref("int_shortfalls") }} as pools
    on totals.entity = pools.entity and totals.currency is not distinct from pools.currency
cross join rules
order by totals.entity, totals.currency
