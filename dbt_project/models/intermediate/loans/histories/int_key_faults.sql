-- Rows that contradict one another, one row per fault.
with portfolios as (
    select * from {{ ref("int_portfolios") }}
),

loans as (
    select
        portfolio,
        loan_id,
        count(*) as row_count
    from {{ ref("loans") }}
    group by portfolio, loan_id
),

register as (
    select
        defaults.*,
        lag(defaults.default_date) over loan as previous_default,
        lag(defaults.end_date) over loan as previous_end
    from {{ ref("defaults") }} as defaults
    inner join portfolios on defaults.portfolio = portfolios.portfolio
    where defaults.default_date <= portfolios.as_of_month
    window loan as (partition by defaults.portfolio, defaults.loan_id order by defaults.default_date)
),

histories as (
    select
        portfolio,
        loan_id,
        'loan_months' as place,
        last_month is not null as is_known
    from {{ ref("int_loan_summaries") }}
    union all
    select
        portfolio,
        loan_id,
        source_file as place,
        true as is_known
    from register
),

unlisted as (
    select distinct portfolio, loan_id, histories.place
    from histories
    inner join portfolios using (portfolio)
    left join loans using (portfolio, loan_id)
    where portfolios.has_loans and histories.is_known and loans.row_count is null
),

unlisted_files as (
    select portfolio, loan_id, 'loan_months' as place, min(months.source_file) as source_file
    from {{ ref("int_history_months") }} as months
    inner join unlisted using (portfolio, loan_id)
    group by portfolio, loan_id
),

faults as (
    select
        portfolio,
        'repeated_month' as fault,
        concat_ws(' and ', min(months.source_file), nullif(max(months.source_file), min(months.source_file))) as place,
        loan_id,
        months.month
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
    where summaries.repeated_months > 0 and months.month <= summaries.last_month
    group by portfolio, loan_id, months.month
    having count(*) > 1

    union all

    select
        portfolio,
        'repeated_loan' as fault,
        concat_ws(' and ', min(listed.source_file), nullif(max(listed.source_file), min(listed.source_file))) as place,
        loan_id,
        null as month
    from {{ ref("loans") }} as listed
    inner join loans using (portfolio, loan_id)
    where loans.row_count > 1
    group by portfolio, loan_id

    union all

    select
        portfolio,
        'loan_not_listed' as fault,
        coalesce(unlisted_files.source_file, unlisted.place) as place,
        loan_id,
        null as month
    from unlisted
    left join unlisted_files using (portfolio, loan_id, place)

    union all

    select
        portfolio,
        'flow_of_unknown_loan' as fault,
        flows.source_file as place,
        loan_id,
        flows.first_month as month
    from {{ ref("int_flow_summaries") }} as flows
    left join loans using (portfolio, loan_id)
    left join histories using (portfolio, loan_id)
    where flows.first_month is not null and loans.row_count is null and histories.place is null

    union all

    select
        portfolio,
        case
            when previous_default = default_date then 'repeated_default'
            when previous_default is not null and coalesce(previous_end > default_date, true) then 'overlapping_default'
            when end_date < default_date then 'ends_before_default'
            when (end_date is null) <> (coalesce(outcome, 'open') = 'open') then 'end_without_outcome'
        end as fault,
        source_file as place,
        loan_id,
        default_date as month
    from register

    union all

    select
        portfolio,
        'split_loan' as fault,
        source_file as place,
        loan_id,
        null as month
    from {{ ref("int_loan_links") }}
    where is_split

    union all

    select
        portfolio,
        'link_cycle' as fault,
        links.source_file as place,
        loan_id,
        null as month
    from {{ ref("int_link_paths") }} as paths
    inner join {{ ref("int_hand_overs") }} as links using (portfolio, loan_id)
    where paths.depth > 0 and paths.first_id = loan_id

    union all

    select
        portfolio,
        case
            when default_basis = 'flag' and not has_flags then 'no_default_flags'
            when default_basis = 'days' and not has_days then 'no_days_past_due'
        end as fault,
        'lgd.yml' as place,
        null as loan_id,
        null as month
    from portfolios

    union all

    select
        portfolio,
        'no_obligors' as fault,
        'lgd.yml' as place,
        null as loan_id,
        null as month
    from portfolios
    left join {{ ref("int_loan_segments") }} as segments using (portfolio)
    where portfolios.default_level = 'obligor'
    group by portfolio
    having count(segments.obligor_id) = 0

    union all

    select
        portfolio,
        'unknown_segment_by' as fault,
        'lgd.yml' as place,
        null as loan_id,
        null as month
    from portfolios
    left join {{ ref("int_loan_segments") }} as segments using (portfolio)
    where portfolios.segment_by is not null
    group by portfolio
    having count(segments.segment) = 0 or bool_or(segments.segment = '(all)')

    {%- for table, month in (
        ("loans", "null"), ("loan_months", "min_by(rated.month, rated.loan_id)"), ("own_estimates", "null")
    ) %}

        union all

        select
            portfolio,
            'rating_not_listed' as fault,
            concat(rated.source_file, ', rating `', rated.rating, '`') as place,
            min(rated.loan_id) as loan_id,
            {{ month }} as month
        from {{ ref(table) }} as rated
        inner join portfolios using (portfolio)
        where
            rated.rating is not null and portfolios.has_ratings
            and not array_contains(portfolios.ratings, rated.rating)
        group by portfolio, rated.source_file, rated.rating
    {%- endfor %}
)

select * from faults
where fault is not null
