-- A back-test sees two years at most. So today's balances are also run through the history's own life table.
with books as (
    select
        portfolio,
        loans.segment,
        (loans.origin_number - loans.origination_number) // loans.step_months as age_in_steps,
        any_value(loans.step_months) as step_months,
        sum(loans.balance) as balance,
        sum(loans.balance * loans.interest_rate) as interest,
        sum(risks.defaulting_exposure_12m) as exposure_12m,
        sum(risks.defaulting_exposure_lifetime) as exposure_lifetime,
        sum(risks.ecl_lifetime) as ecl_lifetime
    from {{ ref("int_projected_loans") }} as loans
    inner join {{ ref("loan_risks") }} as risks using (portfolio, loan_id)
    where risks.scenario = 'base' and risks.pd_source = 'fitted' and loans.origination_number is not null
    group by all
),

segments as (
    select
        portfolio,
        segment,
        max(step_months) as step_months,
        power(1 + sum(interest) / nullif(sum(balance), 0), -max(step_months) / 12) as discount
    from books
    group by portfolio, segment
),

ages as (
    select
        portfolio,
        segment,
        shares.age_in_steps,
        segments.step_months,
        sum(shares.defaults) over (partition by portfolio, segment) as defaults,
        ln(greatest(shares.remaining_share * segments.discount, 1e-3)) as log_kept,
        shares.defaulting_share * segments.discount as defaulting,
        sum(log_kept) over (partition by portfolio, segment order by shares.age_in_steps) - log_kept as log_reached
    from {{ ref("par_life_tables") }} as shares
    inner join segments using (portfolio, segment)
),

-- For one unit that is owed at each age: what defaults, and what is left at the oldest age seen, both discounted.
units as (
    select
        today.portfolio,
        today.segment,
        today.age_in_steps,
        max(today.defaults) as defaults,
        sum(exp(later.log_reached - today.log_reached) * later.defaulting) as lifetime,
        sum(exp(later.log_reached - today.log_reached) * later.defaulting)
        filter (where (later.age_in_steps - today.age_in_steps) * today.step_months < 12) as first_year,
        exp(sum(later.log_kept)) as unseen
    from ages as today
    inner join ages as later
        on
            today.portfolio = later.portfolio and today.segment = later.segment
            and today.age_in_steps <= later.age_in_steps
    group by today.portfolio, today.segment, today.age_in_steps
),

ratios as (
    select
        portfolio,
        segment,
        max(units.defaults) as defaults,
        sum(books.ecl_lifetime) as ecl_lifetime,
        sum(books.balance * units.unseen) / nullif(sum(books.balance), 0) as unseen_share,
        -- What is left at the oldest age is taken to fare as the rest did.
        round(sum(books.exposure_lifetime) * (1 - unseen_share) / nullif(sum(books.balance * units.lifetime), 0), 6)
            as lifetime_ratio,
        round(sum(books.exposure_12m) / nullif(sum(books.balance * units.first_year), 0), 6)
            as first_year_ratio
    from books
    inner join units using (portfolio, segment, age_in_steps)
    group by portfolio, segment
)

-- The economy and recent experience move the first year at least as much as the rest, so they explain no such gap.
select
    *,
    defaults >= 200 and unseen_share < 0.1
    and lifetime_ratio not between 0.85 * least(first_year_ratio, 1) and greatest(first_year_ratio, 1) / 0.85 as departs
from ratios
