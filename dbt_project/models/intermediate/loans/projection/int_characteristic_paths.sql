with periods as (
    select * from {{ ref("int_loan_periods") }}
    where stated_rating is not null or monthly_drivers is not null or (is_revolving and credit_limit > 0)
),

sizes as (
    select portfolio, count(*) as all_rows from periods
    where outcome is not null
    group by portfolio
)

select
    portfolio,
    periods.loan_id,
    periods.month_number,
    periods.bucket,
    periods.stated_rating as rating,
    case when periods.is_revolving then periods.balance / nullif(periods.credit_limit, 0) end as utilisation,
    periods.monthly_drivers
from periods
inner join sizes using (portfolio)
where {{ draw_of("periods.loan_id") }} * sizes.all_rows < 600000
