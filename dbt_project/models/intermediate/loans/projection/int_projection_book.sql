-- The performing loans at each origin: all of today's, and a sample of each back-test's, with their next default.
with on_book as (
    select
        periods.*,
        origins.is_today,
        origins.origin_number,
        count(*) over (partition by periods.portfolio, origins.origin_number) as book_size
    from {{ ref("int_loan_periods") }} as periods
    inner join {{ ref("int_projection_origins") }} as origins
        on periods.portfolio = origins.portfolio and periods.month_number = origins.snapshot_number
),

defaults as (
    select portfolio, loan_id, month_number, balance from {{ ref("int_loan_periods") }}
    where outcome = 'default'
),

next_defaults as (
    select
        portfolio,
        defaults.loan_id,
        origins.origin_number,
        min(defaults.month_number) as last_performing_number,
        min_by(defaults.balance, defaults.month_number) as last_performing_balance
    from defaults
    inner join {{ ref("int_projection_origins") }} as origins using (portfolio)
    where defaults.month_number >= origins.snapshot_number
    group by portfolio, defaults.loan_id, origins.origin_number
),

-- A register can know of a default that the panel's last snapshot does not show.
in_default_today as (
    select portfolio, episodes.loan_id, true as is_today
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where
        episodes.outcome = 'open'
        or (episodes.outcome <> 'cured' and episodes.end_month > portfolios.last_panel_month)
),

chosen as (
    select on_book.*, next_defaults.last_performing_number, next_defaults.last_performing_balance
    from on_book
    left join next_defaults using (portfolio, loan_id, origin_number)
    anti join in_default_today using (portfolio, loan_id, is_today)
    where on_book.is_today or {{ draw_of("on_book.loan_id") }} * on_book.book_size < 50000
)

{{ with_loan_facts("chosen") }}
