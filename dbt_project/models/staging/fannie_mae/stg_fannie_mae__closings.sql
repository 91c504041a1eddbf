{{ config(materialized="fresh_table") }}

-- A foreclosed loan closes only when its property is sold.
with coded as (
    select
        performance.*,
        codes.closure as coded_closure,
        codes.closure = 'liquidated' and performance.disposition is null
        and (performance.zero_balance_code = 9 or performance.foreclosure is not null) as is_unsold,
        coalesce(performance.sale_proceeds, 0) + coalesce(performance.insurance_proceeds, 0)
        + coalesce(performance.make_whole_proceeds, 0) + coalesce(performance.other_proceeds, 0) as proceeds,
        coalesce(performance.foreclosure_costs, 0) + coalesce(performance.repair_costs, 0)
        + coalesce(performance.recovery_costs, 0) + coalesce(performance.holding_costs, 0)
        + coalesce(performance.taxes, 0) as costs
    from {{ source("landing", "fannie_closings") }} as performance
    inner join {{ ref("zero_balance_codes") }} as codes
        on performance.zero_balance_code = codes.zero_balance_code
),

months as (
    select portfolio, period from {{ source("landing", "fannie_performance") }}
    union all
    select portfolio, disposition as period from coded
),

horizons as (
    select
        months.portfolio,
        coalesce(max(settings.requested_as_of), max(months.period)) as last_month
    from months
    inner join {{ source("landing", "settings") }} as settings on months.portfolio = settings.portfolio
    group by months.portfolio
)

select
    coded.portfolio,
    coded.source_file,
    coded.loan_id,
    coded.period,
    -- For an unsold property, the last month in which it is known to be unsold.
    case
        when coded.is_unsold then greatest(coded.period, horizons.last_month)
        when coded.coded_closure = 'liquidated' then greatest(coded.period, coalesce(coded.disposition, coded.period))
        else coded.period
    end as closing_month,
    case when not coded.is_unsold then coded.coded_closure end as closure,
    coded.status,
    coded.modified,
    coded.deferral,
    coded.rate,
    coalesce(nullif(coded.removal_balance, 0), nullif(coded.balance, 0)) as balance,
    -- Zeros throughout are placeholders; a zero beside real costs is a sale that brought nothing.
    case when coded.proceeds <> 0 or (coded.sale_proceeds = 0 and coded.costs <> 0) then coded.proceeds end
        as recoveries,
    coded.costs
from coded
inner join horizons on coded.portfolio = horizons.portfolio
