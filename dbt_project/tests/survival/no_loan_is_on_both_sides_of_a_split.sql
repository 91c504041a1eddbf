select portfolio, design, loan_id
from {{ ref("int_model_episodes") }}
group by portfolio, design, loan_id
having count(distinct split = 'train') > 1 or count(distinct fold) > 1
