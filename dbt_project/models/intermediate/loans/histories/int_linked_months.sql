-- Paragraph 136: the rows of linked loans, under the first id. The hand-over is no closure.
{%- set own = {
    "loan_id": "members.history_id",
    "source_file": "case when members.is_first_copy then months.source_file end",
    "closure": "case when not members.is_replaced then months.closure end",
    "balance": "case when months.balance > 0 or not coalesce(months.month > members.last_owing_month, false) "
        ~ "then months.balance * members.share end",
} %}
select
    {%- for column in input_columns("loan_months") %}
        {{ own.get(column.name) or "months." ~ column.name ~ (" * members.share" if column.meta.kind == "amount") }}
            as {{ column.name }},
    {%- endfor %}
    coalesce(months.month >= members.hand_over_month, false) as is_superseded
from {{ ref("loan_months") }} as months
inner join {{ ref("int_history_members") }} as members
    on months.portfolio = members.portfolio and months.loan_id = members.loan_id
