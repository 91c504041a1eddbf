with exposures as (
    select
        portfolio,
        segment,
        {{ complete_sum("case when stage < 3 then balance else 0 end") }} as performing,
        {{ complete_sum("case when stage = 3 then balance else 0 end") }} as defaulted
    from {{ ref("ecl_totals") }}
    group by portfolio, segment
),

sources as (
    select
        links.portfolio,
        unnest([links.segment, '(all)']) as segment,
        links.scenario,
        case when links.moves_defaults then 'conditional' else 'unconditional' end as default_rate_source,
        case when links.moves_lgd then 'regression' else 'long_run' end as lgd_source
    from {{ ref("int_scenario_links") }} as links
),

listed as (
    select
        portfolio,
        segment,
        scenario,
        string_agg(distinct default_rate_source, ', ' order by default_rate_source) as default_rate_source,
        string_agg(distinct lgd_source, ', ' order by lgd_source) as lgd_source
    from sources
    group by portfolio, segment, scenario
),

losses as (
    select
        portfolio,
        segment,
        scenario,
        projected.horizon_months,
        projected.defaulted_balance / nullif(exposures.performing, 0) as default_rate,
        projected.loss / nullif(projected.defaulted_balance, 0) as lgd,
        projected.loss + projected.loss_on_defaulted as expected_loss,
        case when portfolios.has_panel then exposures.performing end as performing_exposure,
        projected.loss as performing_expected_loss,
        exposures.defaulted as defaulted_exposure,
        projected.loss_on_defaulted as defaulted_expected_loss,
        case when projected.defaults is null then 'unknown' else listed.default_rate_source end as default_rate_source,
        listed.lgd_source
    from {{ ref("loss_projections") }} as projected
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    inner join exposures using (portfolio, segment)
    inner join listed using (portfolio, segment, scenario)
    where projected.horizon_months <= 24

    union all

    -- A book that has run off has nothing to lose.
    select portfolio, '(all)', 'base', unnest([12, 24]), null, null, 0, 0, 0, 0, 0, 'unknown', 'long_run'
    from {{ ref("int_portfolios") }} as portfolios
    anti join exposures using (portfolio)
    where portfolios.has_panel
)

select
    *,
    expected_loss - max(expected_loss) filter (where scenario = 'base') over (
        partition by portfolio, segment, horizon_months
    ) as change_from_base
from losses
order by portfolio, segment, scenario, horizon_months
