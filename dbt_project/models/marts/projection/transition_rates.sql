with counts as (
    select
        portfolio,
        unnest([segment, '(all)']) as segment,
        bucket,
        case outcome
            when 'stays' then {{ bucket_name("next_bucket") }}
            when 'gone' then 'repaid'
            when 'matures' then 'matured'
            else outcome
        end as to_state,
        years_back = 0 as is_recent,
        loan_periods
    from {{ ref("int_transition_counts") }}
),

estimated as (
    select
        portfolio,
        counts.segment,
        {{ bucket_name("counts.bucket") }} as from_state,
        counts.to_state,
        cast(portfolios.step_months as integer) as period_months,
        cast(sum(counts.loan_periods) as bigint) as loan_periods,
        sum(counts.loan_periods) / sum(sum(counts.loan_periods)) over origin as rate,
        coalesce(sum(counts.loan_periods) filter (where counts.is_recent), 0)
        / sum(sum(counts.loan_periods) filter (where counts.is_recent)) over origin as recent_rate
    from counts
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    group by portfolio, counts.segment, counts.bucket, counts.to_state, portfolios.step_months
    window origin as (partition by portfolio, counts.segment, counts.bucket)
    order by portfolio, counts.segment, counts.bucket, counts.to_state
)

{{ approved_or("estimated") }}
