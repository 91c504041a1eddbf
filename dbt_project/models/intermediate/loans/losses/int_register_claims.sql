-- The claim in each month of a register's episode: the panel's where it has a row, and rolled on by the ledger between.
with months as (
    select
        episodes.episode_id,
        episodes.ead,
        episodes.closing_balance,
        episodes.duration_months,
        case when portfolios.accrue_interest then coalesce(episodes.contract_rate, 0) else 0 end as growth_rate,
        {{ each_number(0, "episodes.duration_months") }} as months_in_default
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where episodes.is_register
),

-- Costs are the lender's, and leave the borrower's balance alone.
repayments as (
    select
        episode_id,
        months_in_default,
        sum(amount) as amount
    from {{ ref("int_ledger_flows") }}
    where treatment = 'counted' and kind <> 'cost'
    group by episode_id, months_in_default
),

-- What is written off bears no interest, so it is the balance that is rolled.
movements as (
    select
        months.*,
        panel.days_past_due,
        power(1 + months.growth_rate, months_in_default / cast(12 as double)) as growth,
        coalesce(write_offs.written_off, 0) as written_off,
        coalesce(repayments.amount, 0) + coalesce(write_offs.written_off, 0)
        - coalesce(lag(write_offs.written_off) over (partition by episode_id order by months_in_default), 0) as fall,
        case
            when panel.is_open_row and (months_in_default < months.duration_months or months.closing_balance is null)
                then panel.claim - coalesce(write_offs.written_off, 0)
        end as panel_balance
    from months
    left join repayments using (episode_id, months_in_default)
    left join {{ ref("int_episode_write_offs") }} as write_offs using (episode_id, months_in_default)
    left join {{ ref("int_panel_claims") }} as panel using (episode_id, months_in_default)
),

rolled as (
    select
        *,
        ead - sum(fall / growth) over (partition by episode_id order by months_in_default) as value_at_default,
        coalesce(max(case when panel_balance is not null then months_in_default end) over (partition by episode_id), 0)
            as last_row_age
    from movements
),

anchored as (
    select
        *,
        growth * (
            value_at_default
            + coalesce(
                {{ last_known("panel_balance / growth - value_at_default", "episode_id", "months_in_default") }}, 0
            )
        ) as rolled_balance
    from rolled
),

-- Paragraph 135: a cure recovers `closing_balance`. Any gap to it is spread evenly over the months without a row.
closed as (
    select
        *,
        rolled_balance
        + coalesce(closing_balance - max_by(rolled_balance, months_in_default) over (partition by episode_id), 0)
        * coalesce(greatest(months_in_default - last_row_age, 0) / nullif(duration_months - last_row_age, 0), 1)
            as balance
    from anchored
)

select
    episode_id,
    months_in_default,
    days_past_due,
    -- Payments in cents that sum to the EAD leave a rounding error, not a balance.
    case when balance + written_off > 1e-12 * ead then balance + written_off else 0 end as claim
from closed
