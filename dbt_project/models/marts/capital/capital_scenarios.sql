-- No loan is made or written off, so each year's charge is the rise in provisions. Judgements stay at today's amounts.
with today as (
    select
        portfolio,
        losses.segment,
        {{ complete_sum("losses.ecl") }} as provisions,
        {{ complete_sum("if(losses.stage = 3, losses.ecl, 0)") }} as defaulted_provisions,
        {{ complete_sum("capital.rwa") }} as rwa,
        {{ complete_sum("if(capital.is_in_default, capital.rwa, 0)") }} as defaulted_rwa,
        count(*) filter (where losses.stage < 3) as performing_loans,
        sum(if(losses.stage < 3, losses.ecl - if(losses.stage = 2, losses.ecl_lifetime, losses.model_ecl), 0))
            as performing_judgements
    from {{ ref("capital_requirements") }} as capital
    inner join {{ ref("expected_credit_losses") }} as losses using (portfolio, loan_id)
    group by all
),

defaulted as (
    select portfolio, segment, scenario, {{ complete_sum("ecl") }} as provisions from {{ ref("ecl_by_scenario") }}
    where stage = 3
    group by all
),

ahead as (
    select
        portfolio,
        segment,
        scenario,
        year,
        {{ complete_sum("weight * (ecl_12m + lifetime_share * (ecl_lifetime - ecl_12m))") }} as performing_provisions,
        {{ complete_sum("weight * loss") }} as loss,
        {{ complete_sum("weight * defaulted_exposure") }} as defaulted_exposure,
        {{ complete_sum("weight * defaulted_exposure * lgd") }} as downturn_loss,
        {{ complete_sum("weight * surviving_share * ead * risk_weight * sme_factor") }} as performing_rwa
    from {{ ref("int_stressed_loans") }}
    group by all
),

years as (
    select portfolio, segment, links.scenario, links.is_known, unnest([0, 1, 2, 3]) as year
    from {{ ref("int_scenario_links") }} as links
    semi join today using (portfolio, segment)
),

curves as (
    select * from {{ ref("in_default_curves") }}
    where method = 'eba' and months_in_default = 0
),

figures as (
    select
        portfolio,
        segment,
        scenario,
        year,
        years.is_known,
        {%- for name in ("performing_provisions", "loss", "defaulted_exposure", "downturn_loss", "performing_rwa") %}
            if(today.performing_loans = 0, 0, ahead.{{ name }}) as {{ name }}_then,
        {%- endfor %}
        if(year = 0, today.defaulted_provisions, if(defaulted.segment is null, 0, defaulted.provisions) + loss_then)
            as defaulted_provisions,
        if(
            year = 0, today.provisions - today.defaulted_provisions,
            performing_provisions_then + coalesce(today.performing_judgements, 0)
        ) as performing_provisions,
        if(
            year = 0, today.rwa,
            performing_rwa_then + today.defaulted_rwa
            + coalesce(
                defaulted_exposure_then * {{ risk_weight_in_default("curves.lgd_in_default", "curves.elbe") }},
                {{ risk_weight_in_default("downturn_loss_then", "loss_then") }}
            )
        ) as rwa
    from years
    inner join today using (portfolio, segment)
    left join defaulted using (portfolio, segment, scenario)
    left join ahead using (portfolio, segment, scenario, year)
    left join curves using (portfolio, segment)
)

select
    portfolio,
    segment,
    scenario,
    year,
    performing_provisions + defaulted_provisions as provisions,
    defaulted_provisions,
    provisions - lag(provisions) over (partition by portfolio, segment, scenario order by year) as charge,
    rwa
from figures
where is_known
order by portfolio, segment, scenario, year
