-- Each cohort's loans, with the band of their score where the lender has no ratings.
with scores as (
    {{ python_output(ref("score_cohorts"), "scores") }}
)

select
    portfolio,
    loan_id,
    month_number,
    loans.segment,
    loans.months_back,
    loans.rating,
    {{ score_band("scores.score") }} as band,
    loans.has_defaulted,
    loans.is_drawn,
    loans.weight,
    -- An obligor counts once, in equal shares over its loans.
    case
        when portfolios.default_level = 'obligor' and loans.obligor_id is not null
            then 1 / count(*) over (partition by portfolio, month_number, loans.obligor_id)
        else 1
    end as obligor_share
from {{ ref("int_cohort_loans") }} as loans
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join scores using (portfolio, loan_id, month_number)
