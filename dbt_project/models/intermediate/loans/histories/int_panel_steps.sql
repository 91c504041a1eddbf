-- Each panel's step: the one that is set, or else the commonest gap between a loan's rows. A tie goes to the shorter.
with panels as (
    select
        portfolio,
        min(first_month) as first_panel_month,
        max(last_month) as last_panel_month,
        sum(rows_with_days) > 0 as has_days,
        -- The summaries miss a gap between two blocks, which matters where it is the loan's only one.
        {%- for step in (1, 3, 6, 12) %}
            sum(
                case
                    when known_rows <> 2 then gaps_of_{{ step }}
                    when {{ months_apart("first_month", "last_month") }} = {{ step }} then 1
                    else 0
                end
            ) as votes_{{ step }},
        {%- endfor %}
        sum(rows_with_flag) > 0 as has_flags
    from {{ ref("int_loan_summaries") }}
    where known_rows > 0
    group by portfolio
),

steps as (
    select
        panels.*,
        case
            {%- for step in (1, 3, 6, 12) %}
                when settings.frequency = {{ frequency_name(step) }} then {{ step }}
            {%- endfor %}
            {%- for step in (1, 3, 6, 12) %}
                when panels.votes_{{ step }} = greatest(panels.votes_1, panels.votes_3, panels.votes_6, panels.votes_12)
                    then {{ step }}
            {%- endfor %}
        end as step_months
    from panels
    inner join {{ source("landing", "settings") }} as settings on panels.portfolio = settings.portfolio
),

-- A loan may be opened or closed between snapshots, so the last rows of those still open say when snapshots fall.
phases as (
    select
        portfolio,
        {{ month_number("loans.last_month") }} % steps.step_months as phase,
        sum(case when loans.closure_month is null then loans.known_rows else 0.01 end) as votes
    from {{ ref("int_loan_summaries") }} as loans
    inner join steps using (portfolio)
    where steps.step_months > 1 and loans.known_rows > 0
    group by portfolio, phase
),

commonest as (
    select portfolio, max_by(phase, votes + phase / 10000) as phase
    from phases
    group by portfolio
)

select
    portfolio,
    steps.first_panel_month,
    steps.last_panel_month,
    steps.has_days,
    steps.has_flags,
    steps.step_months,
    cast(coalesce(commonest.phase, 0) as integer) as snapshot_phase
from steps
left join commonest using (portfolio)
