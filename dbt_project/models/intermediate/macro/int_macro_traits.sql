select distinct series, kind, case worse when 'up' then 1 when 'down' then -1 end as direction
from {{ source("landing", "macro_definitions") }}
