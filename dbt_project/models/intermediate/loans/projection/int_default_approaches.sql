-- A revolving loan counts for five years, by band of utilisation. A term loan counts once, at the last snapshot
-- before it stopped paying.
with approaches as (
    select
        periods.portfolio,
        periods.segment,
        periods.loan_id,
        periods.is_revolving,
        greatest(periods.balance, 0) as balance,
        coalesce(case when periods.is_revolving then periods.credit_limit end, periods.balance) as credit_limit,
        episodes.default_number,
        episodes.default_number - periods.month_number as months_before,
        -- What LGD leaves to the exposure must be in it.
        episodes.ead + coalesce(losses.drawings_in_ead, 0) as ead,
        portfolios.step_months,
        portfolios.unpaid_months,
        row_number() over (
            partition by periods.portfolio, periods.loan_id, periods.month_number order by episodes.default_number
        ) as place
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    inner join {{ ref("int_loan_periods") }} as periods
        on episodes.portfolio = periods.portfolio and episodes.loan_id = periods.loan_id
    left join {{ ref("int_episode_losses") }} as losses on episodes.episode_id = losses.episode_id
    where
        episodes.default_number - periods.month_number
        between 1 and case when periods.is_revolving then 60 else portfolios.unpaid_months + 11 end
        and episodes.ead is not null and periods.balance is not null and portfolios.calibration is null
),

banded as (
    select
        *,
        {{ band_of("months_before", (1, 2, 3, 6, 12, 24)) }} as months_band,
        {{ band_of("balance / credit_limit", (0.1, 0.35, 0.65, 0.9)) }} as utilisation_band
    from approaches
    where
        place = 1 and credit_limit > 0
        and (is_revolving or months_before - unpaid_months between 0 and step_months - 1)
)

select
    portfolio,
    segment,
    is_revolving,
    default_number,
    months_band,
    utilisation_band,
    count(distinct loan_id) as defaults,
    sum(credit_limit) as credit_limit,
    sum(credit_limit * months_before) as limit_months,
    sum(balance) as balance,
    sum(greatest(credit_limit - balance, 0)) as undrawn,
    sum(ead - balance) as drawn
from banded
group by portfolio, segment, is_revolving, default_number, months_band, utilisation_band
