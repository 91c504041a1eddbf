{{ config(meta={"remedy": "Leave survival out with --only until it is mended."}) }}

select portfolio, loan_id, design
from {{ ref("int_model_episodes") }}
group by portfolio, design, loan_id
having count(distinct split = 'train') > 1 or count(distinct fold) > 1
