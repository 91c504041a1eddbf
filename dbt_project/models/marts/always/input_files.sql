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
where not coalesce(is_repeat, false)
order by portfolio, input, source_file
