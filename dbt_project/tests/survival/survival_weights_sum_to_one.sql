{{ config(meta={"remedy": "Check these loans' flows for extreme values."}) }}

select members.portfolio, members.loan_id, design
from {{ ref("int_survival_rows") }} as survival_rows
inner join {{ ref("int_model_episodes") }} as members using (design, episode_id)
group by members.portfolio, members.loan_id, design, episode_id
having abs(sum(survival_rows.weight) - 1) > 1e-9 or min(survival_rows.weight) <= 0
