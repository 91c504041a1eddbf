-- A large book without ratings is sampled, with all of its defaults.
with cohorts as (
    select periods.*, {{ month_number("portfolios.last_panel_month") }} - periods.month_number as months_back
    from {{ ref("int_loan_periods") }} as periods
    inner join {{ ref("int_portfolios") }} as portfolios on periods.portfolio = portfolios.portfolio
    where
        ({{ month_number("portfolios.last_panel_month") }} - periods.month_number) % 12 = 0 and periods.is_at_risk
        and (
            portfolios.calibration is null
            or {{ month_number("portfolios.last_panel_month") }} - periods.month_number <= 12
        )
),

-- A relapse counts as a default here, though for LGD it joins the episode before.
defaults as (
    select portfolio, loan_id, month_number, true as has_defaulted from {{ ref("int_default_outlooks") }}
    where months_to_default <= 12
),

shares as (
    select
        portfolio,
        case when books.is_rated then 1 else least(300000 / count(*), 1) end as drawn_share
    from cohorts
    inner join {{ ref("int_rated_books") }} as books using (portfolio)
    group by portfolio, books.is_rated
),

chosen as (
    select
        cohorts.*,
        coalesce(defaults.has_defaulted, false) as has_defaulted,
        -- An obligor's loans are drawn together, since it counts once.
        shares.drawn_share = 1 or {{ draw_of("coalesce(loans.obligor_id, cohorts.loan_id)") }} < shares.drawn_share
            as is_drawn,
        case when defaults.has_defaulted then 1 else 1 / shares.drawn_share end as weight
    from cohorts
    inner join shares on cohorts.portfolio = shares.portfolio
    left join {{ ref("loans") }} as loans on cohorts.portfolio = loans.portfolio and cohorts.loan_id = loans.loan_id
    left join defaults
        on
            cohorts.portfolio = defaults.portfolio and cohorts.loan_id = defaults.loan_id
            and cohorts.month_number = defaults.month_number
)

{{ with_loan_facts("(select * from chosen where is_drawn or has_defaulted)") }}
