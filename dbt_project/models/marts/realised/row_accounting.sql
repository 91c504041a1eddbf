with summaries as (
    select
        portfolio, 'loan_months' as input_table, source_rows, known_source_rows,
        first_default_month is not null as has_defaulted
    from {{ ref("int_loan_summaries") }}

    union all

    select portfolio, 'cash_flows', flows.source_rows, flows.known_source_rows, episodes.episode_id is not null
    from {{ ref("int_flow_summaries") }} as flows
    left join {{ ref("int_episodes") }} as episodes using (portfolio, loan_id)
    where coalesce(episodes.episode_number, 1) = 1
),

placed as (
    select
        loans.portfolio,
        case when months.is_after_closure then 'after_closure' else 'in_episode' end as treatment,
        count(*) as row_count
    from {{ ref("int_default_loan_months") }} as months
    inner join {{ ref("int_defaulted_loans") }} as loans on months.loan_number = loans.loan_number
    left join {{ ref("int_episodes") }} as episodes
        on
            months.loan_number = episodes.loan_number
            and months.month between episodes.default_month and episodes.end_month
    where months.is_source_row and (months.is_after_closure or episodes.episode_id is not null)
    group by all
),

counts as (
    select portfolio, input_table, 'after_as_of' as treatment, source_rows - known_source_rows as row_count
    from summaries

    union all

    select portfolio, input_table, 'never_defaulted', known_source_rows
    from summaries
    where not has_defaulted

    union all

    select portfolio, input_table, 'outside_episodes', known_source_rows
    from summaries
    where has_defaulted and input_table = 'loan_months'

    union all

    -- Of those, the rows that turn out to lie in an episode or after the closure move there.
    select portfolio, 'loan_months', unnest([treatment, 'outside_episodes']), unnest([row_count, -row_count])
    from placed

    union all

    select portfolio, 'cash_flows', treatment, 1
    from {{ ref("int_ledger_flows") }}

    union all

    select
        defaults.portfolio,
        'defaults',
        case when defaults.default_date <= portfolios.as_of_month then 'in_episode' else 'after_as_of' end,
        1
    from {{ ref("defaults") }} as defaults
    inner join {{ ref("int_portfolios") }} as portfolios on defaults.portfolio = portfolios.portfolio
)

select
    counts.portfolio,
    counts.input_table,
    counts.treatment,
    cast(sum(counts.row_count) as bigint) as row_count
from counts
group by all
having sum(counts.row_count) <> 0
order by all
