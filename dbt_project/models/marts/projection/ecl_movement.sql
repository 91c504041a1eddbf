-- From the latest earlier month in the history. A loan that changed segment leaves one and enters the other.
{%- set steps = {
    "opening_ecl": "case when was_in then old_ecl else 0 end",
    "new_loans": "case when was_in then 0 else ecl end",
    "exits": "case when is_in then 0 else -old_ecl end",
    "stage_moves": "case when has_moved then ecl - rescaled_ecl else 0 end",
    "balance_changes": "case when was_in and is_in then rescaled_ecl - old_ecl else 0 end",
    "changed_scenarios": "case when not has_moved then overlay_change else 0 end",
    "changed_parameters": "case when not has_moved then ecl - rescaled_ecl - overlay_change else 0 end",
    "closing_ecl": "case when is_in then ecl else 0 end",
} %}
with months as (
    select portfolios.portfolio, max(kept.as_of_month) as from_month, portfolios.as_of_month as to_month
    from {{ ref("int_portfolios") }} as portfolios
    inner join {{ source("landing", "history_ecl") }} as kept
        on portfolios.portfolio = kept.portfolio and portfolios.as_of_month > kept.as_of_month
    group by portfolios.portfolio, portfolios.as_of_month
),

opening as (
    select kept.*
    from {{ source("landing", "history_ecl") }} as kept
    inner join months on kept.portfolio = months.portfolio and kept.as_of_month = months.from_month
),

loans as (
    select
        portfolio,
        unnest([segment, '(all)']) as reported_segment,
        opening.stage is not null as was_in,
        closing.stage is not null as is_in,
        opening.stage <> closing.stage as has_moved,
        opening.ecl as old_ecl,
        closing.ecl,
        -- A limit's loss does not shrink with its balance, so a loan that owed under its loss is not scaled.
        case
            when opening.balance >= opening.ecl and opening.balance > 0 then closing.balance / opening.balance
            else 1
        end as growth,
        opening.ecl * growth as rescaled_ecl,
        closing.ecl - closing.base_ecl - (opening.ecl - opening.base_ecl) * growth as overlay_change
    from opening
    full join {{ ref("expected_credit_losses") }} as closing using (portfolio, segment, loan_id)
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
