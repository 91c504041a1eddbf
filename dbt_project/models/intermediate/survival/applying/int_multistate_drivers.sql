-- The saved model knows which of the drivers are numbers.
with entries as (
    select episode_id, unnest(map_keys(drivers)) as driver, unnest(map_values(drivers)) as value
    from {{ ref("int_defaults_today") }}
),

of_loans as (
    select *, try_cast(value as double) as numeric_value from entries
),

known as (
    {{ drivers_at_default(ref("int_defaults_today"), "of_loans") }}
)

select * from known
