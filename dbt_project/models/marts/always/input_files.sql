select
    portfolio,
    input,
    source_file,
    layout,
    row_count,
    sha256,
    notes
from {{ source("landing", "files") }}
-- Closing rows are counted with the performance rows.
where input not in ('freddie_closings', 'fannie_closings')
order by portfolio, input, source_file
