-- Segments are estimated, and the other pools are made of them.
with groupings as (
    select portfolio, '(all)' as segment, '(all)' as entity from {{ ref("int_episodes") }}
    union
    select portfolio, segment, '(all)' as entity from {{ ref("int_episodes") }}
    union
    select portfolio, '(all)' as segment, entity from {{ ref("int_episodes") }}
),

pools as (
    select
        row_number() over (order by groupings.portfolio, vintages.vintage, groupings.segment, groupings.entity)
            as pool_id,
        vintages.vintage,
        groupings.segment,
        groupings.entity,
        groupings.segment = '(all)' and groupings.entity = '(all)' as is_portfolio,
        groupings.segment <> '(all)' as is_segment,
        case
            when vintages.vintage = 'current' then portfolios.as_of_month
            else {{ add_months("portfolios.as_of_month", "-portfolios.backtest_months") }}
        end as cutoff_month,
        case when portfolios.input_floors then floors.input_floor end as input_floor,
        portfolios.*
    from groupings
    cross join (values ('current'), ('prior')) as vintages (vintage)
    inner join {{ ref("int_portfolios") }} as portfolios on groupings.portfolio = portfolios.portfolio
    left join {{ ref("int_segment_floors") }} as floors
        on groupings.portfolio = floors.portfolio and groupings.segment = floors.segment
    where vintages.vintage = 'current' or groupings.entity = '(all)'
)

select
    *,
    min(pool_id) filter (where is_portfolio) over (partition by portfolio, vintage) as portfolio_pool_id
from pools
