select portfolio, 'no_network' as check_name, unemployment_series as example from {{ ref("int_portfolios") }}
where portfolio not in (select scores.portfolio from {{ ref("elbe_network_scores") }} as scores)

union all

select portfolio, 'network_no_better_than_mean', model from {{ ref("elbe_network_scores") }}
where is_used and split = 'leave_one_year_out' and mse_ratio >= 1

union all

select distinct portfolio, 'network_extrapolates', scenario from {{ ref("elbe_forecasts") }}
where is_extrapolated and elbe is not null

union all

select distinct portfolio, 'network_has_no_link', scenario from {{ ref("elbe_forecasts") }}
where elbe is null

union all

select portfolio, 'network_slope_zeroed', entity || ', default year less ' || years_before
from {{ ref("elbe_network_slopes") }}
where fitted_slope < -1e-9 and slope = 0
group by portfolio, entity, years_before

union all

select members.portfolio, 'unemployment_history_short', cast(min(members.default_year) as varchar)
from {{ ref("int_network_inputs") }} as members
inner join {{ ref("int_portfolios") }} as portfolios on members.portfolio = portfolios.portfolio
inner join {{ ref("int_macro_values") }} as known on portfolios.unemployment_series = known.series
where members.scenario is null
group by members.portfolio
having min(members.default_year) - 7 < year(min(known.period))
