with members as (
    select * from {{ ref("int_episodes") }}
    where episode_id in (select modelled.episode_id from {{ ref("int_model_episodes") }} as modelled)
),

of_loans as (
    select members.episode_id, drivers.driver, drivers.value, drivers.numeric_value
    from members
    inner join {{ ref("episode_drivers") }} as drivers using (portfolio, loan_id, episode_number)
    anti join {{ ref("int_leaks") }} using (portfolio, driver)
),

known as (
    {{ drivers_at_default("members", "of_loans") }}
)

select * from known
