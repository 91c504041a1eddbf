select
    portfolio,
    loan_id,
    episode_number,
    entity,
    segment,
    default_month,
    end_month,
    duration_months,
    outcome,
    ead,
    discount_rate,
    -- With an amount unknown, a sum of the rest would pass for the whole.
    case when coalesce(exclusion_reason, '') <> 'unreported_proceeds' then recoveries end as recoveries,
    outlays as costs_and_drawings,
    realised_lgd,
    exclusion_reason,
    is_provisional_cure,
    is_stale,
    drawings_in_ead,
    closure_basis,
    months_before_data
from {{ ref("int_episode_losses") }}
order by episode_id
