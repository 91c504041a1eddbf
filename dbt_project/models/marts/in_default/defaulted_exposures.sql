with exposures as (
    select
        loans.*,
        eba.elbe,
        {{ at_least("eba.lgd_in_default", "loans.input_floor") }} as lgd_in_default,
        eba.reliability,
        mai.elbe as mai_elbe,
        mai.lgd_in_default as mai_lgd_in_default
    from {{ ref("int_open_episodes") }} as loans
    left join {{ ref("in_default_curves") }} as eba
        on
            loans.portfolio = eba.portfolio and loans.segment = eba.segment
            and loans.curve_month = eba.months_in_default and eba.method = 'eba'
    left join {{ ref("in_default_curves") }} as mai
        on
            loans.portfolio = mai.portfolio and loans.segment = mai.segment
            and loans.curve_month = mai.months_in_default and mai.method = 'mai'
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
    written_off
from exposures
order by portfolio, loan_id
