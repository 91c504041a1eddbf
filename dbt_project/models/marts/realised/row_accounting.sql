with summaries as (
    select portfolio, 'loan_months' as input_table, source_rows, known_source_rows, has_defaulted
    from {{ ref("int_loan_summaries") }}

    union all

    select portfolio, 'cash_flows', flows.source_rows, flows.known_source_rows, episodes.episode_id is not null
    from {{ ref("int_flow_summaries") }} as flows
    left join {{ ref("int_episodes") }} as episodes using (portfolio, loan_id)
    where coalesce(episodes.episode_number, 1) = 1
),

counts as (
    select portfolio, input_table, 'after_as_of' as treatment, source_rows - known_source_rows as row_count
    from summaries

    union all

    select portfolio, input_table, 'never_defaulted', known_source_rows
    from summaries
    where not has_defaulted

    union all

    select
        months.portfolio,
        'loan_months',
        case
            when months.is_after_closure then 'after_closure'
            when episodes.episode_id is not null then 'in_episode'
            else 'outside_episodes'
        end,
        1
    from {{ ref("int_default_loan_months") }} as months
    left join {{ ref("int_episodes") }} as episodes
        on
            months.portfolio = episodes.portfolio and months.loan_id = episodes.loan_id
            and months.month between episodes.default_month and episodes.end_month
    where months.is_source_row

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
    portfolio,
    input_table,
    treatment,
    cast(sum(row_count) as bigint) as row_count
from counts
where row_count > 0
group by portfolio, input_table, treatment
order by portfolio, input_table, treatment
