-- What is known at default: the loan's own columns, its state then, and the last finished period of macro series.
with episodes as (
    select * from {{ ref("int_episodes") }}
    where episode_id in (select members.episode_id from {{ ref("int_model_episodes") }} as members)
),

at_default as (
    select
        episode_id,
        portfolio,
        unnest(['rate_at_default', 'age_at_default', 'ead_at_default', 'episode_number']) as driver,
        unnest([contract_rate, {{ months_apart("origination_date", "default_month") }}, ead, episode_number])
            as numeric_value
    from episodes
),

macro_values as (
    select series, value, {{ add_months("period", "period_months - 1") }} as last_month
    from {{ ref("int_macro_values") }}
),

macro_wanted as (
    select episodes.episode_id, episodes.portfolio, episodes.default_month, unnest(portfolios.macro_drivers) as series
    from episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
),

candidates as (
    select episode_id, portfolio, driver, null as value, numeric_value, 1 as precedence from at_default

    union all

    select episode_id, portfolio, unnest(['segment', 'entity']), unnest([segment, entity]), null, 1 from episodes

    union all

    select wanted.episode_id, wanted.portfolio, wanted.series || '_at_default', null, known.value, 2
    from macro_wanted as wanted
    asof left join macro_values as known on wanted.series = known.series and wanted.default_month >= known.last_month

    union all

    select episodes.episode_id, portfolio, drivers.driver, drivers.value, drivers.numeric_value, 3
    from episodes
    inner join {{ ref("episode_drivers") }} as drivers using (portfolio, loan_id, episode_number)
    -- That a loan will be replaced is not known at default.
    where drivers.driver <> 'next_loan_id'
)

select candidates.episode_id, candidates.driver, candidates.value, candidates.numeric_value
from candidates
inner join {{ ref("int_portfolios") }} as portfolios on candidates.portfolio = portfolios.portfolio
where not list_contains(portfolios.exclude_drivers, candidates.driver)
qualify row_number() over (partition by candidates.episode_id, candidates.driver order by candidates.precedence) = 1
