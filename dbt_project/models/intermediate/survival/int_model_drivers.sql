-- The drivers of the episodes that the loan-level models learn from and are scored on.
with members as (
    select * from {{ ref("int_episodes") }}
    where episode_id in (select modelled.episode_id from {{ ref("int_model_episodes") }} as modelled)
),

of_loans as (
    select members.episode_id, drivers.driver, drivers.value, drivers.numeric_value
    from members
    inner join {{ ref("episode_drivers") }} as drivers using (portfolio, loan_id, episode_number)
),

known as (
    {{ drivers_at_default("members", "of_loans") }}
)

select * from known
