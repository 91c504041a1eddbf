-- A loan that was not on the book at the start of the year began in stage 1.
with months as (
    {{ opening_of("year_start") }}
),

opening as (
    {{ as_opened("history_ecl") }}
)

select
    portfolio,
    months.from_month,
    months.to_month,
    today.entity,
    today.segment,
    coalesce(opening.stage, 1) as from_stage,
    today.stage as to_stage,
    count(*) as loans,
    {{ cents(complete_sum(cents("today.balance"))) }} as gross_amount
from {{ ref("expected_credit_losses") }} as today
inner join months using (portfolio)
left join opening using (portfolio, loan_id)
where from_stage <> to_stage
group by all
order by all
