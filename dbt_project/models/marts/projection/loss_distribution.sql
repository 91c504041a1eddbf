with regulatory as (
    {%- if "capital" in built_parts() %}
        {{ python_output(ref("simulate_regulatory_losses"), "percentiles") }}
    {%- else %}
        {{ python_output(ref("simulate_losses"), "percentiles") }} limit 0
    {%- endif %}
)

select
    own.*,
    base.loss + base.loss_on_defaulted as base_loss,
    regulatory.loss as regulatory_loss,
    regulatory.mean_loss as regulatory_mean_loss,
    regulatory.expected_shortfall as regulatory_expected_shortfall,
    regulatory.loss_error as regulatory_loss_error
from ({{ python_output(ref("simulate_losses"), "percentiles") }}) as own
inner join {{ ref("loss_projections") }} as base
    on own.portfolio = base.portfolio and own.horizon_months = base.horizon_months
left join regulatory
    on own.portfolio = regulatory.portfolio and own.percentile = regulatory.percentile and own.horizon_months = 12
where base.segment = '(all)' and base.scenario = 'base'
order by own.portfolio, own.horizon_months, own.percentile
