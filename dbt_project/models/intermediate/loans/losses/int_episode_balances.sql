{{ config(materialized="fresh_view") }}

-- One claim for every month from default to the episode's end, and the part of it that is still on the books.
with claims as (
    select episode_id, months_in_default, days_past_due, claim from {{ ref("int_panel_claims") }}
    where not is_register

    union all

    -- A month without a row keeps the claim before it.
    select episode_id, {{ each_number("months_in_default + 1", "held_until") }} as months_in_default, null, claim
    from {{ ref("int_panel_claims") }}
    where not is_register and held_until > months_in_default

    union all

    select episode_id, months_in_default, days_past_due, claim from {{ ref("int_register_claims") }}
)

select
    claims.*,
    greatest(least(coalesce(write_offs.written_off, 0), claims.claim), 0) as written_off,
    claims.claim - greatest(least(coalesce(write_offs.written_off, 0), claims.claim), 0) as balance
from claims
left join {{ ref("int_episode_write_offs") }} as write_offs using (episode_id, months_in_default)
