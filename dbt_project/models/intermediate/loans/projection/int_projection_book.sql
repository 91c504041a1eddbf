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
    select on_book.*
    from on_book
    anti join in_default_today using (portfolio, loan_id, is_today)
    where on_book.is_today or {{ draw_of("on_book.loan_id") }} * on_book.book_size < 50000
)

{{ with_loan_facts("chosen") }}
