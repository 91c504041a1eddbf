with summaries as (
    select
        portfolio, 'loan_months' as input_table, loans.source_rows, loans.known_source_rows,
        case when defaulted.loan_number is null then 'never_defaulted' else 'outside_episodes' end as treatment
    from {{ ref("int_loan_summaries") }} as loans
    left join {{ ref("int_defaulted_loans") }} as defaulted using (portfolio, loan_id)

    union all

    select
        portfolio, 'cash_flows', flows.source_rows, flows.known_source_rows,
        case when flows.kind = 'ignore' then 'ignored' when episodes.episode_id is null then 'never_defaulted' end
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
            and months.month_number between episodes.default_number and episodes.end_number
            and coalesce(months.month_number < episodes.next_flows_number, true)
    where months.is_source_row and (months.is_after_closure or episodes.episode_id is not null)
    group by all
),

counts as (
    select portfolio, input_table, 'after_as_of' as treatment, source_rows - known_source_rows as row_count
    from summaries

    union all

    select portfolio, input_table, treatment, known_source_rows
    from summaries
    where treatment is not null

    union all

    select portfolio, 'loan_months', 'hand_over', row_count from {{ ref("int_superseded_rows") }}

    union all

    -- Of those, the rows that turn out to lie in an episode or after the closure move there.
    select portfolio, 'loan_months', unnest([treatment, 'outside_episodes']), unnest([row_count, -row_count])
    from placed

    union all

    select portfolio, 'cash_flows', treatment, 1
    from {{ ref("int_ledger_flows") }}
    where is_source_row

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
