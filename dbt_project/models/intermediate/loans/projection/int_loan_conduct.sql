with months as (
    select
        months.*,
        summaries.first_modified_month,
        {{ is_late("months.days_past_due", "portfolios") }} as is_late
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_loan_summaries") }} as summaries
        on months.portfolio = summaries.portfolio and months.loan_id = summaries.loan_id
    inner join {{ ref("int_portfolios") }} as portfolios on months.portfolio = portfolios.portfolio
    where
        months.month <= portfolios.last_panel_month and summaries.last_month >= portfolios.last_panel_month
        and (
            summaries.first_modified_month is not null or months.days_past_due > 0 or months.is_watchlist
            or months.is_deferred or months.rating is not null or months.drivers is not null
            or months.credit_limit is not null
        )
),

restructurings as (
    select
        portfolio,
        loan_id,
        max(case when is_modified and not was_modified then month end) as restructured_month,
        max_by(is_modified, month) as is_modified
    from (
        select *, lag(is_modified) over (partition by portfolio, loan_id order by month) as was_modified
        from (
            select portfolio, loan_id, month, coalesce(is_modified, false) as is_modified from months
            where first_modified_month is not null and (is_modified is not null or month < first_modified_month)
        ) as flagged
    ) as compared
    group by portfolio, loan_id
),

signs as (
    select
        portfolio,
        loan_id,
        max(case when is_late then month end) as late_month,
        max(case when is_watchlist then month end) as watchlist_month,
        max(case when is_deferred then month end) as deferred_month,
        min_by(rating, case when rating is not null then month end) as first_seen_rating,
        min_by(balance / nullif(credit_limit, 0), case when credit_limit > 0 then month end) as first_utilisation,
        min_by(drivers, case when drivers is not null then month end) as first_monthly_drivers
    from months
    group by portfolio, loan_id
)

select signs.*, restructurings.restructured_month, restructurings.is_modified
from signs
left join restructurings on signs.portfolio = restructurings.portfolio and signs.loan_id = restructurings.loan_id
