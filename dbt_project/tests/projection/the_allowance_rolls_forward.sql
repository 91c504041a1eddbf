{{ config(meta={"remedy": "This is a fault of the product. Please report it."}) }}

with moves as (
    select * from {{ ref("allowance_movements") }}
),

months as (
    {{ opening_of("expected_credit_losses") }}
),

-- Each identity's terms sum to zero. An unknown allowance leaves nothing to check.
terms as (
    {%- for name in ("allowance", "gross_amount") %}
        select
            'the steps sum to the closing {{ name }}' as rule,
            portfolio,
            concat_ws('|', entity, segment, stage) as cell,
            if(step = 'closing', -{{ name }}, {{ name }}) as amount
        from moves
        union all
        select 'transfers of {{ name }} net to zero', portfolio, '', {{ name }} from moves
        where step like 'transfers%'
        union all
    {%- endfor %}
    {%- for step, rows in (
        ("opening", "(" ~ as_opened("history_ecl") ~ ")"), ("closing", ref("expected_credit_losses"))
    ) %}
        select 'the {{ step }} is the published ECL', portfolio, concat_ws('|', segment, stage), allowance from moves
        where step = '{{ step }}' {{ "and from_month is not null" if step == "opening" }}
        union all
        select 'the {{ step }} is the published ECL', portfolio, concat_ws('|', segment, stage), -{{ cents("ecl") }}
        from {{ rows }}
        union all
    {%- endfor %}
    select 'each entry balances', portfolio, concat_ws('|', entity, segment, entry), debit - credit
    from {{ ref("journal") }}
    union all
    select 'the journal books the change in the allowance', portfolio, concat_ws('|', entity, segment), credit - debit
    from {{ ref("journal") }}
    where account_role = 'allowance'
    union all
    select
        'the journal books the change in the allowance', portfolio, concat_ws('|', entity, segment),
        if(step = 'closing', -allowance, allowance)
    from moves
    where step in ('opening', 'closing')
    union all
    select 'the reconciliation ends at the gross amount', portfolio, '', amount from {{ ref("ledger_reconciliation") }}
    where item <> 'general_ledger_difference'
    union all
    select 'the reconciliation ends at the gross amount', portfolio, '', -gross_amount from moves
    where step = 'closing'
)

select rule, portfolio, cell, sum(amount) as difference
from terms
group by rule, portfolio, cell
having {{ complete_sum("amount") }} <> 0
