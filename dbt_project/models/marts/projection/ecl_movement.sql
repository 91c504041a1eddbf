-- From the latest earlier month in the history. A loan that changed segment leaves one and enters the other.
{%- set rest = "then model_ecl - rescaled_ecl - overlay_change - setting_effect else 0 end" %}
{%- set steps = {
    "opening_ecl": "case when was_in then old_ecl else 0 end",
    "new_loans": "case when was_in then 0 else model_ecl end",
    "exits": "case when is_in then 0 else -old_model_ecl end",
    "stage_moves": "case when has_moved then model_ecl - rescaled_ecl - setting_effect else 0 end",
    "balance_changes": "case when was_in and is_in then rescaled_ecl - old_model_ecl else 0 end",
    "changed_scenarios": "case when not has_moved then overlay_change else 0 end",
    "changed_parameters": "setting_effect + case when not has_moved and parameters = 'estimated' " ~ rest,
    "changed_risk": "case when not has_moved and parameters = 'kept' " ~ rest,
    "changed_calibration": "case when not has_moved and parameters = 'replaced' " ~ rest,
    "overrides": "coalesce(ecl - model_ecl, 0) - coalesce(old_ecl - old_model_ecl, 0)",
    "closing_ecl": "case when is_in then ecl else 0 end",
} %}
with months as (
    {{ opening_of("expected_credit_losses") }}
),

-- Where an override stands for an unknown, it is the model.
opening as (
    select * replace (coalesce(model_ecl, ecl) as model_ecl) from ({{ as_opened("history_ecl") }})
),

closing as (
    select
        losses.* replace (coalesce(losses.model_ecl, losses.ecl) as model_ecl),
        if(months.method_change is null, 0, coalesce(restated.method_effect, 0)) as method_effect,
        months.parameters = 'replaced' as is_recalibrated
    from {{ ref("expected_credit_losses") }} as losses
    inner join months using (portfolio)
    left join {{ ref("ecl_restatements") }} as restated using (portfolio, loan_id)
),

loans as (
    select
        portfolio,
        unnest([segment, '(all)']) as reported_segment,
        opening.stage is not null as was_in,
        closing.stage is not null as is_in,
        opening.stage <> closing.stage as has_moved,
        opening.ecl as old_ecl,
        opening.model_ecl as old_model_ecl,
        closing.ecl,
        closing.model_ecl,
        if(was_in and is_in and not closing.is_recalibrated, closing.method_effect, 0) as setting_effect,
        -- A limit's loss does not shrink with its balance, so a loan that owed under its loss is not scaled.
        case
            when opening.balance >= opening.model_ecl and opening.balance > 0 then closing.balance / opening.balance
            else 1
        end as growth,
        opening.model_ecl * growth as rescaled_ecl,
        closing.ecl - closing.base_ecl - (opening.ecl - opening.base_ecl) * growth as overlay_change
    from opening
    full join closing using (portfolio, segment, loan_id)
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
