with own as (
    select portfolio, loan_id, pd_source <> 'fitted' and lgd_source <> 'fitted' as is_own
    from {{ ref("loan_risks") }}
    where scenario = 'base'
),

-- A segment's errors are independent of the others'. Loans in default have no error of PD.
segments as (
    select
        portfolio,
        loans.segment,
        loans.stage,
        loans.as_of_month,
        count(*) as loans,
        {%- for name in ("balance", "ecl", "base_ecl") %}
            {{ complete_sum("loans." ~ name) }} as {{ name }},
        {%- endfor %}
        bool_and(own.is_own) as is_own
    from {{ ref("expected_credit_losses") }} as loans
    left join own using (portfolio, loan_id)
    group by portfolio, loans.segment, loans.stage, loans.as_of_month
),

judged as (
    select
        segments.*,
        case
            when not segments.is_own
                then
                    segments.ecl
                    * sqrt(power(if(segments.stage = 3, 0, errors.pd_error), 2) + power(errors.lgd_error, 2))
        end as std_error,
        case when segments.is_own then 'own' when segments.ecl is not null then errors.reliability end as reliability
    from segments
    left join {{ ref("par_ecl_errors") }} as errors using (portfolio, segment)
),

with_stage_totals as (
    select *, sum(ecl) over (partition by portfolio, stage) as stage_ecl from judged
)

select
    portfolio,
    coalesce(segment, '(all)') as segment,
    stage,
    as_of_month,
    cast(sum(loans) as bigint) as loans,
    {%- for name in ("balance", "ecl", "base_ecl") %}
        {{ complete_sum(name) }} as {{ name }},
    {%- endfor %}
    sqrt({{ complete_sum("std_error * std_error") }}) as std_error,
    -- A total is as reliable as the least reliable segment with a tenth of it.
    arg_min(
        coalesce(reliability, 'unknown'),
        (
            coalesce(ecl < 0.1 * stage_ecl, false),
            list_position(
                ['unknown', 'rejected', 'assumed', 'thin', 'own', 'adequate'], coalesce(reliability, 'unknown')
            )
        )
    ) as reliability
from with_stage_totals
group by portfolio, stage, as_of_month, rollup(segment)
order by all
