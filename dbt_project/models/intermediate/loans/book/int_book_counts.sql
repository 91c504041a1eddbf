with last_defaults as (
    select portfolio, episodes.loan_id, max(episodes.default_month) as default_month
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where episodes.default_month <= portfolios.last_panel_month
    group by portfolio, episodes.loan_id
),

{%- set year_before = add_months("portfolios.last_panel_month", -12) %}

loans as (
    select
        portfolio,
        coalesce(segments.segment, '(none)') as segment,
        summaries.last_month = portfolios.last_panel_month and summaries.closure_month is null as is_on_book,
        {{ year_before }} between summaries.first_month and summaries.last_month
        and coalesce(summaries.closure_month > {{ year_before }}, true) as was_on_book,
        last_defaults.default_month > {{ year_before }} as has_defaulted
    from {{ ref("int_loan_summaries") }} as summaries
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join {{ ref("int_loan_segments") }} as segments using (portfolio, loan_id)
    left join last_defaults using (portfolio, loan_id)
)

select
    portfolio,
    segment,
    count(case when is_on_book then 1 end) as loans_now,
    count(case when was_on_book then 1 end) as loans_a_year_before,
    count(case when was_on_book and has_defaulted then 1 end) as defaulted_since
from loans
group by portfolio, segment
