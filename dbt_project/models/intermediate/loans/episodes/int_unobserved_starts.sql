-- Defaults that began before their loan's rows do, and how many months earlier their days imply.
with starts as (
    select
        loan_number,
        spells.episode_number,
        spells.default_number,
        loans.portfolio,
        loans.obligor_id,
        loans.step_months,
        loans.default_days_past_due,
        spells.default_number = {{ month_number("loans.first_month") }} as is_first_row,
        spells.default_number - {{ month_number("portfolios.first_panel_month") }} as months_into_panel
    from {{ ref("int_panel_spells") }} as spells
    inner join {{ ref("int_defaulted_loans") }} as loans using (loan_number)
    inner join {{ ref("int_portfolios") }} as portfolios on loans.portfolio = portfolios.portfolio
),

-- A first snapshot with far more defaults than the next year's add holds a stock, whatever its days say.
stocks as (
    select
        portfolio,
        count(*) filter (where months_into_panel = 0) as opening,
        count(*) filter (where months_into_panel > 0)
        / greatest(count(distinct nullif(months_into_panel, 0)), 1) as usual
    from starts
    where months_into_panel <= 12
    group by portfolio
),

judged as (
    select
        starts.*,
        months.days_past_due - starts.default_days_past_due as excess_days,
        starts.months_into_panel = 0 and stocks.opening >= 20 and stocks.opening > 3 * stocks.usual as is_stock
    from starts
    inner join {{ ref("int_default_loan_months") }} as months
        on starts.loan_number = months.loan_number and starts.default_number = months.month_number
    left join stocks on starts.portfolio = stocks.portfolio
    where starts.is_first_row
),

-- An obligor's loans have been in default for as long as the latest of them.
by_obligor as (
    select
        *,
        max(excess_days) over (
            partition by portfolio, default_number, obligor_id, case when obligor_id is null then loan_number end
        ) as days_before
    from judged
)

select
    loan_number,
    episode_number,
    cast(greatest(floor(days_before / 30), 0) as integer) as months_before_data
from by_obligor
where is_stock or days_before > 31 * step_months
