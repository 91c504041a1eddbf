-- From the latest earlier month in the history. A loan that changed segment leaves one and enters the other.
{%- set steps = {
    "opening_expected_loss": "case when was_in then old_loss else 0 end",
    "new_defaults": "case when was_in then 0 else model_loss end",
    "exits": "case when is_in then 0 else -old_model_loss end",
    "balance_changes": "case when was_in and is_in then loss_on_new_balance - old_model_loss else 0 end",
    "ageing": "case when was_in and is_in then aged_loss - loss_on_new_balance else 0 end",
    "changed_parameters": "case when was_in and is_in and not is_recalibrated then model_loss - aged_loss else 0 end",
    "changed_calibration": "case when was_in and is_in and is_recalibrated then model_loss - aged_loss else 0 end",
    "overrides": "if(is_overridden, expected_loss - model_loss, 0) - if(was_overridden, old_loss - old_model_loss, 0)",
    "closing_expected_loss": "case when is_in then expected_loss else 0 end",
} %}
with months as (
    select *, parameters = 'replaced' as is_recalibrated
    from ({{ opening_of("defaulted_exposures") }})
),

{%- for name in ("exposures", "curves", "grade_curves") %}

    old_{{ name }} as (
        {{ as_opened("history_" ~ name) }}
    ),
{%- endfor %}

-- Earlier releases knew no write-offs and no overrides. Where an override stands for an unknown, it is the model.
opening as (
    select * replace (coalesce(written_off, 0) as written_off, coalesce(model_elbe, elbe) as model_elbe)
    from old_exposures
),

closing as (
    select
        exposures.* replace (coalesce(exposures.model_elbe, exposures.elbe) as model_elbe),
        coalesce(graded.elbe, aged.elbe) + (exposures.model_elbe - coalesce(today.elbe, exposures.segment_elbe))
            as aged_elbe
    from {{ ref("defaulted_exposures") }} as exposures
    asof left join {{ ref("in_default_curves_by_grade") }} as today
        on
            exposures.portfolio = today.portfolio and exposures.segment = today.segment
            and exposures.grade = today.grade and exposures.months_in_default >= today.months_in_default
    asof left join old_curves as aged
        on
            exposures.portfolio = aged.portfolio and exposures.segment = aged.segment
            and exposures.months_in_default >= aged.months_in_default
    left join old_grade_curves as graded
        on
            aged.portfolio = graded.portfolio and aged.segment = graded.segment
            and aged.months_in_default = graded.months_in_default and exposures.grade = graded.grade
),

-- A loan that stays changes in three steps: its balance, then its age and grade, then the curves.
loans as (
    select
        portfolio,
        unnest([segment, '(all)']) as reported_segment,
        opening.as_of_month is not null as was_in,
        closing.months_in_default is not null as is_in,
        opening.elbe <> opening.model_elbe as was_overridden,
        closing.elbe <> closing.model_elbe as is_overridden,
        {{ expected_loss("opening.elbe", "opening.balance", "opening.written_off") }} as old_loss,
        {{ expected_loss("opening.model_elbe", "opening.balance", "opening.written_off") }} as old_model_loss,
        {{ expected_loss("opening.model_elbe", "closing.balance", "closing.written_off") }} as loss_on_new_balance,
        {{ expected_loss("closing.aged_elbe", "closing.balance", "closing.written_off") }} as aged_loss,
        {{ expected_loss("closing.model_elbe", "closing.balance", "closing.written_off") }} as model_loss,
        closing.expected_loss
    from opening
    full join closing using (portfolio, segment, loan_id, default_month)
)

select
    portfolio,
    loans.reported_segment as segment,
    months.from_month,
    {%- for name, value in steps.items() %}
        {{ complete_sum(value) }} as {{ name }},
    {%- endfor %}
    months.to_month
from loans
inner join months using (portfolio)
group by portfolio, loans.reported_segment, months.from_month, months.to_month
order by portfolio, segment
