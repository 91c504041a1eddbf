-- How bad each month's economy was, by each series with a direction: a rate's level, or an index's yearly growth.
with series as (
    select distinct series, unit, worse from {{ source("landing", "macro_definitions") }}
    where worse is not null
),

months as (
    select * from {{ ref("int_macro_months") }}
    where not is_carried
),

indices as (
    select
        series,
        min(months.value) > 0 and any_value(series.unit) = 'level' and any_value(series.worse) = 'down' as is_index
    from months
    inner join series using (series)
    group by series
)

select
    months.series,
    months.month,
    case when series.worse = 'up' then 1 else -1 end
    * case
        when indices.is_index then {{ transformed("'log_diff'", "months.value", "year_ago.value") }}
        else months.value
    end as stress
from months
inner join series on months.series = series.series
inner join indices on months.series = indices.series
left join months as year_ago
    on months.series = year_ago.series and year_ago.month = {{ add_months("months.month", -12) }}
