-- Table 10 of the paper: each curve, averaged over today's defaulted loans by their time in default.
with averages as (
    select
        portfolio,
        unnest([entity, '(all)']) as reported_entity,
        curves.scenario,
        curves.default_year,
        count(*) as loans,
        avg(curves.elbe) as elbe
    from {{ ref("int_open_episodes") }} as loans
    inner join {{ ref("int_network_curves") }} as curves using (portfolio, entity)
    where curves.months_in_default = least(loans.months_in_default, curves.last_month)
    group by portfolio, entity, curves.scenario, curves.default_year
),

totals as (
    select
        portfolio,
        reported_entity as entity,
        scenario,
        default_year,
        cast(sum(loans) as bigint) as loans,
        case when count(elbe) = count(*) then weighted_avg(elbe, loans) end as elbe
    from averages
    group by portfolio, reported_entity, scenario, default_year
)

select
    *,
    max(elbe) filter (where scenario = 'base') over (partition by portfolio, entity, default_year) as base_elbe,
    elbe / nullif(base_elbe, 0) - 1 as elbe_growth
from totals
order by portfolio, entity, scenario, default_year
