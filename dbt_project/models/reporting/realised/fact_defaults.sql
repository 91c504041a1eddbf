select
    default_month as month,
    {{ segment_columns() }},
    {{ loan_columns() }},
    episode_number,
    outcome,
    case when outcome <> 'open' then end_month end as end_month,
    exclusion_reason,
    1 as defaults,
    ead,
    duration_months as months_in_default,
    if(realised_lgd is null, 0, 1) as realised_defaults,
    case when realised_lgd is not null then ead + drawings_in_ead end as realised_exposure,
    realised_lgd * realised_exposure as realised_loss
from {{ ref("default_episodes") }}
