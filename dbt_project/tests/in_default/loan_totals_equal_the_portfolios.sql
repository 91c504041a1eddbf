with loans as (
    select
        portfolio,
        count(*) as loans,
        sum(expected_loss) as expected_loss,
        sum(rwa) as rwa
    from {{ ref("defaulted_exposures") }}
    group by portfolio
),

episodes as (
    select
        portfolio,
        count(*) as loans
    from {{ ref("default_episodes") }}
    where outcome = 'open'
    group by portfolio
),

totals as (
    select * from {{ ref("defaulted_totals") }}
    where segment = '(all)'
)

select portfolio
from episodes
full join loans using (portfolio)
full join totals using (portfolio)
where
    loans.loans is distinct from episodes.loans
    or totals.loans is distinct from episodes.loans
    or abs(loans.expected_loss - totals.expected_loss) > 1e-9 * totals.balance
    or abs(loans.rwa - totals.rwa) > 1e-9 * totals.balance
