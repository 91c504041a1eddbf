-- The level of defaults is as uncertain as their count, and as the years' departures from the fit.
with counts as (
    select
        portfolio,
        segment,
        coalesce(sum(loan_periods) filter (where outcome = 'default'), 0) as defaults,
        coalesce(sum(loan_periods) filter (where outcome = 'default' and years_back = 0), 0) as recent_defaults,
        max(years_back) + 1 as years
    from {{ ref("int_transition_counts") }}
    group by portfolio, segment
),

rejected as (
    select distinct portfolio, segments.segment, true as is_rejected
    from {{ ref("projection_tests") }} as tests
    inner join {{ ref("int_fit_segments") }} as segments using (portfolio)
    where tests.is_rejected and (tests.grouped_by <> 'segment' or tests.group_name = segments.segment)
),

todays_origins as (
    select * from {{ ref("int_projection_origins") }}
    where is_today
),

dispersions as (
    select
        portfolio,
        episodes.segment,
        var_samp(least(episodes.lgd, 1))
        / nullif(avg(least(episodes.lgd, 1)) * (1 - avg(least(episodes.lgd, 1))), 0) as lgd_dispersion
    from {{ ref("int_loss_sample") }} as episodes
    semi join todays_origins using (portfolio, origin_number)
    where episodes.months_in_default = 0 and episodes.was_resolved
    group by portfolio, episodes.segment
    having count(*) >= 10
),

spreads as (
    select portfolio, segment, shared_spread from {{ ref("int_shared_spreads") }}
    where origin_number is null
),

estimated as (
    select
        portfolio,
        segment,
        -- The level is half the long run's and half the last year's, over a loan's life.
        sqrt(
            0.75 / nullif(counts.defaults, 0) + 0.25 / greatest(counts.recent_defaults, 20)
            + power(coalesce(spreads.shared_spread, 0), 2) / counts.years
        ) as pd_error,
        coalesce(losses.std_error, 0.5) / nullif(losses.long_run_lgd, 0) as lgd_error,
        spreads.shared_spread,
        dispersions.lgd_dispersion,
        cast(coalesce(counts.years, 0) as integer) as years,
        cast(coalesce(counts.defaults, 0) as bigint) as defaults,
        case
            when rejected.is_rejected then 'rejected'
            when losses.reliability = 'assumed' then 'assumed'
            when
                (losses.reliability is distinct from 'adequate') or counts.defaults < portfolios.min_sample_size
                or counts.years < 3
                then 'thin'
            else 'adequate'
        end as reliability
    from (select distinct portfolio, segment from {{ ref("int_fit_segments") }})
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join counts using (portfolio, segment)
    left join spreads using (portfolio, segment)
    left join {{ ref("long_run_lgd") }} as losses using (portfolio, segment)
    left join dispersions using (portfolio, segment)
    left join rejected using (portfolio, segment)
)

{{ approved_or("estimated") }}
