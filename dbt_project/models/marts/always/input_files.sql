select
    portfolio,
    input,
    source_file,
    layout,
    row_count,
    sha256,
    notes
from {{ source("landing", "files") }}
order by portfolio, input, source_file
