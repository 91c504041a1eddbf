with ages as (
    select portfolio, {{ months_apart("approved.as_of_month", "portfolios.as_of_month") }} as age
    from {{ ref("int_portfolios") }} as portfolios
    inner join {{ ref("par_conventions") }} as approved using (portfolio)
),

exposures as (
    select * from {{ ref("defaulted_exposures") }}
),

-- A loan's own override hides its segment's, which is still of use.
targets as (
    select portfolio, loan_id, null as segment from exposures
    union
    select portfolio, null, segment from exposures
    union
    select portfolio, null, null from exposures
)

select
    drift.portfolio,
    'calibration_drift' as check_name,
    format(
        if(drift.measure = 'expected_loss', '{}, {}: {:.0f} to {:.0f}', '{}, {}: {:.3f} to {:.3f}'),
        drift.segment, drift.measure, drift.approved, drift.today
    ) as example,
    case when drift.measure = 'expected_loss' and drift.segment <> '(all)' then abs(drift.change) end as exposure
from {{ ref("calibration_drift") }} as drift
where drift.has_drifted

union all

select
    ages.portfolio,
    case when ages.age < 0 then 'calibration_from_later' else 'calibration_due' end,
    format('{} months', abs(ages.age)),
    null
from ages
cross join {{ source("landing", "drift") }} as bounds
where ages.age not between 0 and bounds.max_age_months

union all

select portfolio, 'setting_waits', change, null from {{ source("landing", "waiting_settings") }}

union all

select portfolio, 'overridden', loan_id, balance from exposures
where override_reason is not null

union all

{{ idle_overrides("is_of_defaults", "targets") }}

union all

select null, 'calibration_lacks_part', built.part, null
from (select unnest(string_split(run.parts, ',')) as part from {{ source("landing", "run") }} as run) as built
cross join {{ source("landing", "calibration") }} as applied
where built.part in ('survival', 'projection', 'capital') and not list_contains(applied.parts, built.part)
