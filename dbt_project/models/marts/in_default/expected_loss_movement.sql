-- From the latest earlier month in the history. A loan that changed segment leaves one and enters the other.
with months as (
    select
        portfolios.portfolio,
        max(curves.as_of_month) as from_month,
        portfolios.as_of_month as to_month
    from {{ ref("int_portfolios") }} as portfolios
    inner join {{ source("landing", "history_curves") }} as curves
        on portfolios.portfolio = curves.portfolio and portfolios.as_of_month > curves.as_of_month
    group by portfolios.portfolio, portfolios.as_of_month
),

opening as (
    select exposures.*
    from {{ source("landing", "history_exposures") }} as exposures
    inner join months on exposures.portfolio = months.portfolio and exposures.as_of_month = months.from_month
),

loans as (
    select
        portfolio,
        segment,
        opening.as_of_month is not null as was_in,
        closing.months_in_default is not null as is_in,
        -- Earlier releases knew no write-offs.
        {{ expected_loss("opening.elbe", "opening.balance", "coalesce(opening.written_off, 0)") }} as old_loss,
        {{ expected_loss("opening.elbe", "closing.balance", "closing.written_off") }} as loss_on_new_balance,
        closing.elbe - closing.segment_elbe as own_elbe,
        closing.balance,
        closing.written_off,
        closing.expected_loss,
        closing.months_in_default
    from opening
    full join {{ ref("defaulted_exposures") }} as closing using (portfolio, segment, loan_id, default_month)
),

old_curves as (
    select curves.portfolio, curves.segment, curves.months_in_default as curve_month, curves.elbe
    from {{ source("landing", "history_curves") }} as curves
    inner join months on curves.portfolio = months.portfolio and curves.as_of_month = months.from_month
),

-- A loan that stays changes in three steps: its balance, then its age and grade, then its segment's curve.
steps as (
    select
        loans.portfolio,
        unnest([loans.segment, '(all)']) as segment,
        {{ expected_loss("(aged.elbe + loans.own_elbe)", "loans.balance", "loans.written_off") }} as aged_loss,
        case when loans.was_in then loans.old_loss else 0 end as opening_expected_loss,
        case when loans.was_in then 0 else loans.expected_loss end as new_defaults,
        case when loans.is_in then 0 else -loans.old_loss end as exits,
        case when loans.was_in and loans.is_in then loans.loss_on_new_balance - loans.old_loss else 0 end
            as balance_changes,
        case when loans.was_in and loans.is_in then aged_loss - loans.loss_on_new_balance else 0 end as ageing,
        case when loans.was_in and loans.is_in then loans.expected_loss - aged_loss else 0 end
            as changed_parameters,
        case when loans.is_in then loans.expected_loss else 0 end as closing_expected_loss
    from loans
    asof left join old_curves as aged
        on
            loans.portfolio = aged.portfolio and loans.segment = aged.segment
            and loans.months_in_default >= aged.curve_month
)

select
    portfolio,
    steps.segment,
    months.from_month,
    months.to_month,
    {%- for step in (
        "opening_expected_loss", "new_defaults", "exits", "balance_changes", "ageing", "changed_parameters",
        "closing_expected_loss",
    ) %}
        {{ complete_sum("steps." ~ step) }} as {{ step }}
        {%- if not loop.last %},{% endif %}
    {%- endfor %}
from steps
inner join months using (portfolio)
group by portfolio, steps.segment, months.from_month, months.to_month
order by portfolio, steps.segment
