-- Last year's defaults in each grade, beside a PD that has not seen them: the approved one, or the earlier years' mean.
with earlier as (
    select
        portfolio,
        segment,
        rating,
        -- Jeffreys' test rejects a PD of zero whatever happens.
        coalesce(nullif(avg(default_rate), 0), (select min(floors.pd_floor) from {{ ref("input_floors") }} as floors))
            as default_rate
    from {{ ref("int_grade_years") }}
    where months_back > 12
    group by all
)

select
    portfolio,
    segment,
    rating,
    years.grade_rank,
    years.month_number,
    years.months_back,
    years.obligors,
    years.defaults,
    years.default_rate,
    case
        when years.months_back = 12 then if(portfolios.calibration is null, earlier.default_rate, grades.pd)
    end as tested_pd
from {{ ref("int_grade_years") }} as years
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join earlier using (portfolio, segment, rating)
left join {{ ref("pd_grades") }} as grades using (portfolio, segment, rating)
