with files as (
    select distinct source_file, sha256 from {{ source("landing", "files") }}
),

inputs as (
    select to_json(list_sort(list(files))) as listing from files
),

months as (
    select max(as_of_month) as last_month from {{ ref("int_portfolios") }}
),

periods as (
    select max(period) as last_period from {{ ref("int_macro_values") }}
)

-- Publishing fills in `stale_marts`, `timings` and `overridden`, and appends the earlier runs.
select
    run.run_id,
    run.started_at,
    true as is_current,
    coalesce(request.as_of, months.last_month, periods.last_period) as as_of_month,
    run.parts,
    cast(null as varchar) as stale_marts,
    cast(inputs.listing as varchar) as input_hashes,
    run.settings,
    run.versions,
    cast(null as varchar) as timings,
    cast(null as varchar) as overridden,
    run.engine,
    run.format_version,
    run.code_version,
    run.code_hash,
    applied.name as calibration,
    applied.checksum as calibration_checksum
from {{ source("landing", "run") }} as run
cross join {{ source("landing", "request") }} as request
cross join inputs
cross join months
cross join periods
left join {{ source("landing", "calibration") }} as applied on true
