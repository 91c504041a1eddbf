-- A build reads only its own parts' YAML, so landing lists the models of all parts.
select * from {{ source("landing", "catalogue") }}
order by schema_name desc, table_name asc
