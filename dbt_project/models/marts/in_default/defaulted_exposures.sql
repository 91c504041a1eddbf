with exposures as (
    select
        loans.*,
        coalesce(modelled.elbe, loans.curve_elbe) as elbe,
        case
            when modelled.elbe is not null then modelled.provision_model
            when loans.grade is not null then 'grade'
            else 'segment'
        end as elbe_source,
        coalesce(modelled.elbe + modelled.add_on, loans.curve_elbe + loans.add_on) as before_floor,
        {{ at_least("before_floor", "loans.input_floor") }} as lgd_in_default,
        mai.elbe as mai_elbe,
        mai.lgd_in_default as mai_lgd_in_default
    from {{ ref("int_open_episodes") }} as loans
    left join {{ ref("int_model_provisions") }} as modelled on loans.episode_id = modelled.episode_id
    left join {{ ref("int_mai_curves") }} as mai
        on loans.pool_id = mai.pool_id and loans.curve_month = mai.months_in_default
)

select
    portfolio,
    loan_id,
    episode_number,
    entity,
    segment,
    as_of_month,
    default_month,
    months_in_default,
    balance,
    elbe,
    lgd_in_default,
    {{ expected_loss("elbe", "balance", "written_off") }} as expected_loss,
    -- CRR articles 153 and 154.
    {{ at_least("12.5 * (lgd_in_default - elbe)", 0) }} as risk_weight,
    risk_weight * (balance + written_off) as rwa,
    input_floor,
    mai_elbe,
    mai_lgd_in_default,
    reliability,
    is_stale,
    written_off,
    grade,
    elbe_source,
    segment_elbe
from exposures
order by portfolio, loan_id
