with months as (
    select * from {{ ref("int_macro_months") }}
    where not is_carried
)

select
    months.series,
    months.month,
    traits.direction * case
        when traits.kind = 'index' then {{ transformed("'log_diff'", "months.value", "year_ago.value") }}
        else months.value
    end as stress
from months
inner join {{ ref("int_macro_traits") }} as traits on months.series = traits.series
left join months as year_ago
    on months.series = year_ago.series and year_ago.month = {{ add_months("months.month", -12) }}
where traits.direction is not null
