-- The default rate and the shift in LGD of each single year. A segment without a figure takes its portfolio's.
{%- set keys = {"portfolio": "varchar", "segment": "varchar", "horizon_months": "integer"} %}
{%- set shifts = dict(keys, scenario="varchar", shift="double", t_statistic="double") %}
with base as (
    {{ python_output(ref("fit_scenario_links"), "base", dict(keys, logit="double")) }}
),

rate_shifts as (
    {{ python_output(ref("fit_scenario_links"), "rate_shifts", shifts) }}
),

lgd_shifts as (
    {{ python_output(ref("fit_scenario_links"), "lgd_shifts", shifts) }}
),

last_rates as (
    select portfolio, segment, arg_max(logit, period) as logit
    from {{ ref("int_scenario_targets") }}
    group by portfolio, segment
),

-- Each row twice: with the segment's own figures, and with the portfolio's.
candidates as (
    select
        * replace (unnest([segment, '(all)']) as segment),
        segment as own_segment,
        unnest([1, 2]) as preference
    from {{ ref("int_scenario_grid") }}
),

chosen as (
    select
        portfolio,
        candidates.own_segment,
        scenario,
        horizon_months,
        candidates.default_year,
        candidates.performing_exposure,
        arg_min(base.logit, candidates.preference) as base_logit,
        arg_min(last_rates.logit, candidates.preference) as last_logit,
        arg_min(rate_shifts.shift, candidates.preference) as rate_shift,
        arg_min(rate_shifts.t_statistic, candidates.preference) as rate_t_statistic,
        arg_min(lgd_shifts.shift, candidates.preference) as regression_shift,
        arg_min(averages.long_run_lgd, candidates.preference)
        filter (where averages.reliability <> 'thin' or candidates.preference = 2) as base_lgd
    from candidates
    left join base using (portfolio, segment, horizon_months)
    left join last_rates using (portfolio, segment)
    left join rate_shifts using (portfolio, segment, scenario, horizon_months)
    left join lgd_shifts using (portfolio, segment, scenario, horizon_months)
    left join {{ ref("long_run_lgd") }} as averages using (portfolio, segment)
    group by all
)

select
    chosen.* exclude (own_segment),  -- noqa: RF02
    chosen.own_segment as segment,
    1 / (1 + exp(-coalesce(chosen.base_logit, chosen.last_logit) - coalesce(chosen.rate_shift, 0))) as default_rate,
    case
        when chosen.base_logit is null and chosen.last_logit is null then 'unknown'
        when chosen.base_logit is null then 'last_observed'
        when chosen.rate_shift is null then 'unconditional'
        else 'conditional'
    end as default_rate_source,
    case
        when network.shift is not null then 'network'
        when chosen.regression_shift is not null then 'regression'
        else 'long_run'
    end as lgd_source,
    {{ at_least("chosen.base_lgd + coalesce(network.shift, chosen.regression_shift, 0)", 0) }} as lgd
from chosen
left join {{ ref("int_network_shifts") }} as network
    on
        chosen.portfolio = network.portfolio and chosen.scenario = network.scenario
        and chosen.default_year = network.default_year and network.months_in_default = 0
