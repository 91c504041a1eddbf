"""Parameters that an earlier release saved, completed with the values that give that release's figures."""

from typing import Any

# These were constants in the code of the first release that had calibrations. They never change.
_ASSUMED = {
    "rate_half_life": 36,
    "momentum_months": 6,
    "momentum_damping": 0.9,
    "min_history_months": 36,
    "max_staleness_months": 12,
    "lead_months": [6, 12],
    "link_level": 0.05,
    "link_min_years": 3,
    "longest_life": 600,
    "life_without_date": 360,
    "workout_months": 120,
    "snapshot_steps_until": 24,
    "quarterly_steps_until": 60,
    "age_knots": [0, 12, 36, 72],
    "cured_lately_months": 12,
    "ltv_knots": [0.2, 0.8, 1.0, 2.5],
    "highest_rate": 1.0,
    "skew_ratio": 3,
    "sale_spread": 0.5,
    "recent_half_life": 12,
}


def upgraded(kept: dict[str, Any]) -> dict[str, Any]:
    return {"unpaid_months": 1} | kept | {"assumptions": _ASSUMED | kept.get("assumptions", {})}
