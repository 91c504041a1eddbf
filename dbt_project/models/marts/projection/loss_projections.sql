{%- set figures = ("defaults", "defaulted_balance", "loss", "repayments", "survivors") %}
with yearly as (
    {{ python_output(ref("apply_projection"), "yearly") }}
),

performing as (
    select distinct portfolio, segment from {{ ref("int_projected_loans") }}
),

in_default as (
    select
        portfolio,
        segment,
        moved.scenario,
        {{ complete_sum(
            "if(judged.elbe_source = 'override' and moved.is_known, judged.expected_loss, moved.expected_loss)"
        ) }} as loss
    from {{ ref("int_defaulted_by_scenario") }} as moved
    inner join {{ ref("defaulted_exposures") }} as judged using (portfolio, segment, loan_id)
    group by all
),

horizons as (
    select distinct portfolio, horizon_months from yearly
    union
    select portfolio, unnest([12, 24]) from {{ ref("int_portfolios") }}
),

segments as (
    select
        portfolio,
        unnest([segment, '(all)']) as reported_segment,
        scenario,
        horizon_months,
        {%- for name in figures %}
            -- A register says nothing of performing loans.
            case
                when links.is_known and portfolios.has_panel then if(performing.segment is null, 0, yearly.{{ name }})
            end as {{ name }},
        {%- endfor %}
        case when in_default.segment is not null then in_default.loss when links.is_known then 0 end
            as loss_on_defaulted,
        coalesce(weights.weight, 0) as weight,
        links.is_extrapolated
    from {{ ref("int_scenario_links") }} as links
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    inner join horizons using (portfolio)
    left join {{ ref("int_scenario_weights") }} as weights using (portfolio, scenario)
    left join performing using (portfolio, segment)
    left join in_default using (portfolio, segment, scenario)
    left join yearly using (portfolio, segment, scenario, horizon_months)
    where performing.segment is not null or in_default.segment is not null
)

select
    portfolio,
    reported_segment as segment,
    scenario,
    horizon_months,
    {%- for name in figures + ("loss_on_defaulted",) %}
        {{ complete_sum(name) }} as {{ name }},
    {%- endfor %}
    cast(any_value(weight) as double) as weight,
    bool_or(is_extrapolated) as is_extrapolated
from segments
group by portfolio, reported_segment, scenario, horizon_months
order by portfolio, segment, scenario, horizon_months
