{{ config(materialized="fresh_view") }}

-- One history for each loan, whatever ids it has had.
select months.*
from {{ ref("loan_months") }} as months
anti join {{ ref("int_history_members") }} as members
    on months.portfolio = members.portfolio and months.loan_id = members.loan_id

union all

select {{ input_columns("loan_months") | map(attribute="name") | join(", ") or 1 }}
from {{ ref("int_linked_months") }}
where not is_superseded
