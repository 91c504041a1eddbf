-- Each loan that another replaced, whichever of the two says so, with what is known of both.
with named as (
    select portfolio, source_file, previous_loan_id as loan_id, loan_id as next_loan_id from {{ ref("loans") }}
    where previous_loan_id is not null
    union all
    select portfolio, source_file, loan_id, next_loan_id from {{ ref("loans") }}
    where next_loan_id is not null
),

links as (
    select portfolio, loan_id, next_loan_id, min(source_file) as source_file
    from named
    group by portfolio, loan_id, next_loan_id
),

linked as (
    select
        ids.portfolio,
        ids.loan_id,
        settings.requested_as_of
    from (
        select portfolio, loan_id from links
        union
        select portfolio, next_loan_id as loan_id from links
    ) as ids
    inner join {{ source("landing", "settings") }} as settings on ids.portfolio = settings.portfolio
),

panel as (
    select
        portfolio,
        loan_id,
        min(months.month) as first_month,
        min_by(months.balance, months.month) as first_balance,
        max(case when months.balance > 0 and months.closure is null then months.month end) as last_owing_month,
        max_by(months.balance, case when months.balance > 0 then months.month end) as last_balance
    from {{ ref("loan_months") }} as months
    inner join linked using (portfolio, loan_id)
    where {{ is_known("months.month", "linked.requested_as_of") }}
    group by portfolio, loan_id
),

register as (
    select
        portfolio,
        loan_id,
        max_by(coalesce(defaults.closing_balance, defaults.ead), defaults.default_date) as last_balance,
        max(
            case
                when
                    defaults.outcome in ('repaid', 'removed', 'cured')
                    and {{ is_known("defaults.end_date", "linked.requested_as_of") }}
                    then defaults.end_date
            end
        ) as end_month
    from {{ ref("defaults") }} as defaults
    inner join linked using (portfolio, loan_id)
    where {{ is_known("defaults.default_date", "linked.requested_as_of") }}
    group by portfolio, loan_id
)

select
    links.*,
    settings.has_panel,
    settings.requested_as_of,
    count(*) over (partition by links.portfolio, links.loan_id) > 1 as is_split,
    coalesce(old_rows.last_balance, register.last_balance) as old_balance,
    old_rows.last_owing_month,
    new_rows.first_balance as opening_balance,
    case when settings.has_panel then new_rows.first_month else register.end_month end as hand_over_month
from links
inner join {{ source("landing", "settings") }} as settings on links.portfolio = settings.portfolio
left join panel as old_rows on links.portfolio = old_rows.portfolio and links.loan_id = old_rows.loan_id
left join panel as new_rows on links.portfolio = new_rows.portfolio and links.next_loan_id = new_rows.loan_id
left join register on links.portfolio = register.portfolio and links.loan_id = register.loan_id
