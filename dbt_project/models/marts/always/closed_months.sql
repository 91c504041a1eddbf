-- A close publishes without a build, and then writes this table itself.
select * from {{ source("landing", "closed_months") }}
