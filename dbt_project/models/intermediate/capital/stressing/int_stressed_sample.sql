-- Up to 2,000 loans that stand for each segment's stage, drawn evenly along their exposure in the order of their risk.
with loans as (
    select
        portfolio,
        loan_id,
        capital.loan_key,
        capital.segment,
        losses.stage,
        capital.ead + 1e-6 as size,
        sum(size) over in_order / sum(size) over of_stage * 2000 as place,
        size / sum(size) over of_stage * 2000 as width,
        count(*) over of_stage as loans
    from {{ ref("int_performing_capital") }} as capital
    inner join {{ ref("expected_credit_losses") }} as losses using (portfolio, loan_id)
    where capital.ead is not null
    window
        of_stage as (partition by portfolio, capital.segment, losses.stage),
        in_order as (
            partition by portfolio, capital.segment, losses.stage
            order by losses.ecl_lifetime / (capital.ead + 1e-6), capital.loan_key
        )
)

select
    portfolio,
    loan_id,
    loan_key,
    stage,
    if(loans <= 2000, 1, (floor(place + 0.5) - floor(place - width + 0.5)) / width) as weight
from loans
where weight > 0
