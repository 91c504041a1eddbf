{{ config(meta={"remedy": "Leave scenarios out with --only until it is mended."}) }}

-- And in the base, the loss on defaulted loans is that of defaulted_exposures.
select portfolio, losses.scenario, losses.horizon_months
from {{ ref("scenario_losses") }} as losses
left join {{ ref("defaulted_totals") }} as totals using (portfolio, segment)
group by portfolio, losses.scenario, losses.horizon_months
having
    abs(sum(case when segment = '(all)' then losses.expected_loss else -losses.expected_loss end))
    > 1e-9 * max(abs(losses.expected_loss)) + 1e-6
    and count(losses.expected_loss) = count(*)
    or bool_or(
        losses.scenario = 'base' and portfolio not in (select own.portfolio from {{ ref("int_own_curves") }} as own)
        and abs(losses.defaulted_expected_loss - totals.expected_loss) > 1e-9 * totals.expected_loss + 1e-6
    )
