{#
    What is known at default of each of `episodes`: its state then, the last finished period of macro series, and the
    loan's own columns, which `loan_drivers` has by episode_id.
#}
{% macro drivers_at_default(episodes, loan_drivers) -%}
    with at_default as (
        select
            episode_id,
            portfolio,
            unnest(['rate_at_default', 'age_at_default', 'ead_at_default', 'episode_number']) as driver,
            unnest([contract_rate, {{ months_apart("origination_date", "default_month") }}, ead, episode_number])
                as numeric_value
        from {{ episodes }} as episodes
    ),

    macro_values as (
        select series, value, {{ add_months("period", "period_months - 1") }} as last_month
        from {{ ref("int_macro_values") }}
    ),

    macro_wanted as (
        select
            episodes.episode_id,
            episodes.portfolio,
            episodes.default_month,
            unnest(portfolios.macro_drivers) as series
        from {{ episodes }} as episodes
        inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    ),

    candidates as (
        select episode_id, portfolio, driver, null as value, numeric_value, 1 as precedence from at_default

        union all

        select episode_id, portfolio, unnest(['segment', 'entity']), unnest([segment, entity]), null, 1
        from {{ episodes }} as episodes

        union all

        select wanted.episode_id, wanted.portfolio, wanted.series || '_at_default', null, known.value, 2
        from macro_wanted as wanted
        asof left join macro_values as known
            on wanted.series = known.series and wanted.default_month >= known.last_month

        union all

        select episode_id, episodes.portfolio, drivers.driver, drivers.value, drivers.numeric_value, 3
        from {{ episodes }} as episodes
        inner join {{ loan_drivers }} as drivers using (episode_id)
        -- That a loan will be replaced is not known at default.
        where drivers.driver <> 'next_loan_id'
    )

    select candidates.episode_id, candidates.driver, candidates.value, candidates.numeric_value
    from candidates
    inner join {{ ref("int_portfolios") }} as portfolios on candidates.portfolio = portfolios.portfolio
    where not list_contains(portfolios.exclude_drivers, candidates.driver)
    qualify row_number() over (partition by candidates.episode_id, candidates.driver order by candidates.precedence) = 1
{%- endmacro %}

{# The loan's state in a month, as the multistate model reads it. #}
{% macro multistate_states(states, portfolios) -%}
    {%- for name in ("days_past_due", "is_paying", "recovered_share", "current_ltv") %}
        case
            when not list_contains({{ portfolios }}.exclude_drivers, '{{ name }}')
                then cast({{ states }}.{{ name }} as double)
        end as {{ name }},
    {%- endfor %}
{%- endmacro %}
