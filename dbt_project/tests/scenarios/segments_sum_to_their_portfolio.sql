{{ config(meta={"remedy": "Leave scenarios out with --only until it is mended."}) }}

select portfolio, scenario, horizon_months
from {{ ref("scenario_losses") }}
group by portfolio, scenario, horizon_months
having
    abs(sum(case when segment = '(all)' then expected_loss else -expected_loss end))
    > 1e-9 * max(abs(expected_loss)) + 1e-6
    and count(expected_loss) = count(*)
