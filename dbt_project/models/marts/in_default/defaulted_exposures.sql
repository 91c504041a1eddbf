with overrides as (
    select * from {{ ref("int_overrides") }}
    where is_in_force and is_of_defaults
),

portfolio_overrides as (
    select * from overrides
    where loan_id is null and segment is null
),

exposures as (
    select
        loans.*,
        coalesce(modelled.elbe, loans.curve_elbe) as model_elbe,
        case
            when modelled.elbe is not null then modelled.provision_model
            when loans.grade is not null then 'grade'
            else 'segment'
        end as elbe_source,
        coalesce(modelled.elbe + modelled.add_on, loans.curve_elbe + loans.add_on) as before_floor,
        {{ at_least("before_floor", "loans.input_floor") }} as model_lgd_in_default,
        case
            when of_loan.place is not null then of_loan  -- noqa: RF02
            when of_segment.place is not null then of_segment  -- noqa: RF02
            when of_portfolio.place is not null then of_portfolio  -- noqa: RF02
        end as judgement,
        mai.elbe as mai_elbe,
        mai.lgd_in_default as mai_lgd_in_default
    from {{ ref("int_open_episodes") }} as loans
    left join {{ ref("int_model_provisions") }} as modelled on loans.episode_id = modelled.episode_id
    left join {{ ref("in_default_curves") }} as mai
        on
            loans.portfolio = mai.portfolio and loans.segment = mai.segment and mai.method = 'mai'
            and loans.curve_month = mai.months_in_default
    left join overrides as of_loan on loans.portfolio = of_loan.portfolio and loans.loan_id = of_loan.loan_id
    left join overrides as of_segment on loans.portfolio = of_segment.portfolio and loans.segment = of_segment.segment
    left join portfolio_overrides as of_portfolio on loans.portfolio = of_portfolio.portfolio
),

-- Paragraphs 187 and 192: where ELBE alone is overridden, LGD in-default keeps the model's add-on above it.
judged as (
    select
        *,
        coalesce(judgement['elbe'], model_elbe) as elbe,
        coalesce(judgement['lgd_in_default'], judgement['elbe'] + (before_floor - model_elbe), before_floor) as chosen,
        {{ at_least("chosen", "greatest(elbe, input_floor)") }} as lgd_in_default
    from exposures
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
    {{ risk_weight_in_default("lgd_in_default", "elbe") }} as risk_weight,
    risk_weight * (balance + written_off) as rwa,
    input_floor,
    mai_elbe,
    mai_lgd_in_default,
    reliability,
    is_stale,
    written_off,
    grade,
    case when judgement['elbe'] is null then elbe_source else 'override' end as elbe_source,
    segment_elbe,
    model_elbe,
    model_lgd_in_default,
    judgement['reason'] as override_reason,
    judgement['author'] as override_author,
    judgement['expiry'] as override_expiry
from judged
order by portfolio, loan_id
