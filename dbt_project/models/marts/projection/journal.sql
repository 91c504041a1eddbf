-- The charge takes in a transfer between entities or segments, which nets to nothing over the portfolio.
with sides as (
    select
        portfolio,
        to_month,
        old_entity as entity,
        old_segment as segment,
        -old_allowance as charge,
        0 as written_off,
        0 as recovered
    from {{ ref("int_loan_movements") }}
    where was_in
    union all
    select portfolio, to_month, entity, segment, allowance + written_off, written_off, recovered
    from {{ ref("int_loan_movements") }}
    where from_month is not null
),

entries as (
    select
        portfolio,
        to_month as month,
        entity,
        segment,
        unnest(['impairment', 'write_off', 'recovery']) as entry,
        unnest([{{ complete_sum("charge") }}, sum(written_off), sum(recovered)]) as amount,
        unnest([['impairment_charge', 'allowance'], ['allowance', 'loans'], ['cash', 'impairment_charge']]) as roles
    from sides
    group by portfolio, to_month, entity, segment
),

lines as (
    select *, unnest(roles) as account_role, unnest([amount, -amount]) as signed
    from entries
    where amount is distinct from 0
)

select
    lines.portfolio,
    lines.month,
    lines.entity,
    lines.segment,
    lines.entry,
    case lines.account_role
        {%- for role in ("allowance", "impairment_charge", "loans", "cash") %}
            when '{{ role }}' then accounts.{{ role }}
        {%- endfor %}
    end as account,
    lines.account_role,
    {{ cents(at_least("lines.signed", 0)) }} as debit,
    {{ cents(at_least("-lines.signed", 0)) }} as credit
from lines
cross join {{ source("landing", "accounting") }} as accounts
order by lines.portfolio asc, lines.entity asc, lines.segment asc, lines.entry asc, lines.signed desc
