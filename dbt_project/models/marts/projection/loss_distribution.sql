{%- set percentiles = "[0.01, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99]" %}
with simulated as (
    {{ python_output(ref("simulate_losses"), "simulated") }}
),

-- The loans in default come as changes from their provisions.
paths as (
    select
        portfolio,
        horizon_months,
        base.loss + base.loss_on_defaulted as base_loss,
        coalesce(sum(simulated.loss) filter (where simulated.is_performing), 0) as performing_loss,
        base.loss_on_defaulted + sum(simulated.loss) as loss
    from simulated
    inner join {{ ref("loss_projections") }} as base using (portfolio, horizon_months)
    where base.segment = '(all)' and base.scenario = 'base' and base.loss + base.loss_on_defaulted is not null
    group by portfolio, horizon_months, simulated.path_number, base.loss, base.loss_on_defaulted
)

select
    portfolio,
    horizon_months,
    unnest(cast({{ percentiles }} as double[])) as percentile,
    unnest(quantile_cont(loss, {{ percentiles }})) as loss,
    unnest(quantile_cont(performing_loss, {{ percentiles }})) as performing_loss,
    avg(loss) as mean_loss,
    base_loss,
    (select any_value(drawn.model) from {{ ref("int_simulated_paths") }} as drawn) as model
from paths
group by portfolio, horizon_months, base_loss
order by portfolio, horizon_months, percentile
