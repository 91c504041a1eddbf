with cells as (
    {{ python_output(ref("fit_elbe_network"), "validation") }}
),

scores as (
    select
        portfolio,
        model,
        split,
        count(distinct default_year) as years,
        weighted_avg(power(elbe - actual, 2), weight) as mse,
        case when var_pop(elbe) > 0 and var_pop(actual) > 0 then corr(elbe, actual) end as correlation
    from cells
    group by portfolio, model, split
)

select
    portfolio,
    scores.model,
    scores.split,
    scores.model = 'network_' || portfolios.network_training as is_used,
    scores.years,
    scores.mse,
    scores.mse / nullif(
        max(scores.mse) filter (where scores.model = 'mean_curve') over (partition by portfolio, scores.split), 0
    ) as mse_ratio,
    scores.correlation,
    scores.correlation * scores.correlation as r_squared
from scores
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
order by portfolio, scores.split, scores.mse
