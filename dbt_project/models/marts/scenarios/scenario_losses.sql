-- The second year acts on the exposure that survived the first.
with years as (
    select
        *,
        default_rate * (1 - lag(default_rate, 1, 0) over path) as share_defaulting,
        default_rate * (1 - lag(default_rate, 1, 0) over path) * lgd as share_lost
    from {{ ref("int_scenario_years") }}
    window path as (partition by portfolio, segment, scenario order by horizon_months)
),

performing as (
    select
        *,
        case when performing_exposure = 0 then 0 else performing_exposure * sum(share_defaulting) over path end
            as defaulting,
        case when performing_exposure = 0 then 0 else performing_exposure * sum(share_lost) over path end as loss
    from years
    window path as (partition by portfolio, segment, scenario order by horizon_months)
),

segments as (
    select
        portfolio,
        unnest([segment, '(all)']) as reported_segment,
        scenario,
        horizon_months,
        performing.default_rate_source,
        performing.lgd_source,
        performing.performing_exposure,
        performing.defaulting,
        performing.loss as performing_loss,
        case when defaulted.segment is null then 0 else defaulted.exposure end as defaulted_exposure,
        case when defaulted.segment is null then 0 else defaulted.expected_loss end as defaulted_loss
    from performing
    left join {{ ref("int_scenario_defaulted") }} as defaulted using (portfolio, segment, scenario, horizon_months)
),

totals as (
    select
        portfolio,
        reported_segment as segment,
        scenario,
        horizon_months,
        {{ complete_sum("defaulting") }} / nullif(sum(performing_exposure), 0) as default_rate,
        {{ complete_sum("performing_loss") }} / nullif(sum(defaulting), 0) as lgd,
        {{ complete_sum("performing_loss + defaulted_loss") }} as expected_loss,
        {{ complete_sum("performing_exposure") }} as performing_exposure,
        {{ complete_sum("performing_loss") }} as performing_expected_loss,
        {{ complete_sum("defaulted_exposure") }} as defaulted_exposure,
        {{ complete_sum("defaulted_loss") }} as defaulted_expected_loss,
        string_agg(distinct default_rate_source, ', ' order by default_rate_source) as default_rate_source,
        string_agg(distinct lgd_source, ', ' order by lgd_source) as lgd_source
    from segments
    group by portfolio, reported_segment, scenario, horizon_months
)

select
    *,
    expected_loss - max(expected_loss) filter (where scenario = 'base') over (
        partition by portfolio, segment, horizon_months
    ) as change_from_base
from totals
order by portfolio, segment, scenario, horizon_months
