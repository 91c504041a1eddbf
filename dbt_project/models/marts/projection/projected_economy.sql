with paths as (
    {{ python_output(ref("apply_projection"), "economy") }}
)

select
    portfolio,
    paths.scenario,
    paths.series,
    {{ add_months("portfolios.as_of_month", "paths.months_ahead") }} as month,
    paths.value
from paths
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
order by all
