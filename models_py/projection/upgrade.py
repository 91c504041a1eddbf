"""Parameters that an earlier release saved, and what it takes for them to give that release's figures."""

from typing import Any

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.economy import Economy
from models_py.projection.exposure import life_of
from models_py.projection.model import Model
from models_py.projection.terms import age_terms, column, cure_terms, fixed_terms, ltv_terms, rate_terms
from models_py.projection.transitions import unpriced_log_ltv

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
    lacking = {"unpaid_months": 1, "depreciation": 0.0, "has_proxy": False, "excluded": [], "characteristics": []}
    return lacking | kept | {"assumptions": _ASSUMED | kept.get("assumptions", {})}


def as_read_by(model: Model, loans: pd.DataFrame) -> pd.DataFrame:
    """In that release a loan was an annuity that ends at its date. Else it ran off, or with a limit it stayed."""
    if model.at_default:
        return loans
    names = {"dated_months_left": "months_left", "run_off": "kept", "drawing_at_factor": "expected_drawing"}
    loans = loans.assign(**{name: loans[earlier] for earlier, name in names.items() if earlier in loans})
    months_left, has_limit = column(loans, "months_left"), loans["credit_limit"].notna()
    return loans.assign(
        months_to_repay=np.where(has_limit, np.nan, months_left),
        schedule_rate=loans["interest_rate"],
        interest_only_months=0.0,
        kept=np.where(has_limit | np.isfinite(months_left), 1.0, loans["kept"]),
        is_revolving=False,
        size=np.nan,
    )


def pd_expected_at_origination(loans: pd.DataFrame, model: Model, economy: Economy) -> Floats:
    """The coming year's PD as it looked when the loan was made, with that year's terms held at their middle."""
    origin, index, assumed = economy.origin, economy.collateral_index, economy.assumptions
    made = column(loans, "origination_number")
    born, mid_year_age = np.nan_to_num(made, nan=origin).astype(int), origin - made + 12 / 2
    usual_growth = (economy.series[index].norms.drift if index else 0) * (origin - born)
    ltv = unpriced_log_ltv(loans, economy) - economy.past_price(born) - usual_growth
    fading = np.nan_to_num(0.5 ** (mid_year_age / assumed.rate_half_life))
    features = {
        **fixed_terms(loans, model.drivers, ltv, model.chain.terms, assumed),
        **rate_terms(column(loans, "interest_rate"), assumed),
        **age_terms(mid_year_age, assumed),
        **cure_terms(np.full(len(loans), np.nan)),
        **ltv_terms(ltv, "LTV", index, assumptions=assumed),
        **{term: values[0] * fading for term, values in economy.arrears_terms(born).items()},
    }
    chain, total = model.chain.given(features), np.zeros(len(loans))
    mass, life = chain.start(np.zeros(len(loans), int)), life_of(as_read_by(model, loans), assumed)
    for month in range(0, 12, model.step):
        mass, defaults, _ = chain.advance(mass, {}, np.inf)
        total += defaults * (month < life)
    return total
