"""Project loans for which the lender gives some of PD, LGD and EAD. What it leaves out is fitted."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats
from models_py.projection.economy import Economy
from models_py.projection.engine import BY_LOAN, Projected, project
from models_py.projection.model import Model
from models_py.projection.own_curves import Curves, OwnEstimates
from models_py.projection.terms import column

# A loan with no known life is followed for the two years of `scenario_losses`.
_MONTHS_WITHOUT_LIFE = 24


@dataclass(frozen=True)
class Group:
    """The `rows` of a chunk that, on one `path`, all take the lender's PD or all take the fitted one.

    `at_origination` is the cumulative hazard of each loan's first rating. `is_endless` marks those with no known life.
    """

    path: int
    rows: Booleans
    loans: pd.DataFrame
    own: OwnEstimates
    at_origination: Curves
    is_endless: Booleans


def own_groups(
    loans: pd.DataFrame,
    choices: pd.DataFrame,
    points: pd.DataFrame,
    scenarios: Sequence[str],
    fitted: Projected,
    economy: Economy,
) -> Iterator[Group]:
    """`choices` has, for each loan_key and scenario, the curve in `points` that gives each figure."""
    choices = choices[choices["loan_key"].isin(loans["loan_key"])].set_index("loan_key")
    for path, scenario in enumerate(scenarios):
        chosen = choices[choices["scenario"] == scenario].reindex(loans["loan_key"])
        has_pd = chosen["pd_curve"].notna().to_numpy()
        for rows, is_own in ((has_pd, True), (~has_pd, False)):
            if rows.any():
                usual_life = fitted.lifetime[BY_LOAN.index("months_alive"), path, rows]
                yield _group(path, rows, loans[rows], chosen[rows], points, usual_life if is_own else None, economy)


def _group(
    path: int,
    rows: Booleans,
    loans: pd.DataFrame,
    chosen: pd.DataFrame,
    points: pd.DataFrame,
    usual_life: Floats | None,
    economy: Economy,
) -> Group:
    longest, life = economy.assumptions.longest_life, column(loans, "months_left")

    def curves(name: str, months: int = longest) -> Curves:
        return Curves.chosen(points, column(chosen, f"{name}_curve"), months, is_pd=name.endswith("pd"))

    hazard, is_endless = None, np.zeros(len(loans), bool)
    if usual_life is not None:
        hazard = curves("pd")
        # Without a date, a loan lives as long as the history says, and at least as long as its curve.
        life = np.where(np.isnan(life), np.ceil(np.maximum(np.maximum(usual_life, 12), hazard.last_horizon)), life)
        is_endless = np.isnan(life)
        life = np.where(is_endless, np.maximum(hazard.last_horizon, _MONTHS_WITHOUT_LIFE), life)
        loans = loans.assign(life=life)
    own = OwnEstimates(hazard, curves("lgd"), curves("ead"))
    return Group(path, rows, loans, own, curves("first_pd", 2 * longest), is_endless)


def project_with_own(
    groups: Iterable[Group], model: Model, economy: Economy, years: int, fitted_expected: Floats
) -> tuple[Projected, Floats]:
    """The projection, and the PD expected at origination. An own PD is never set against a fitted one."""
    total = Projected.unknown(economy.paths, len(fitted_expected), years)
    total.yearly[:] = 0
    expected = np.tile(fitted_expected, (economy.paths, 1))
    for group in groups:
        if not (group.own.hazard or model.chain.states):
            total.yearly[:, group.path] = np.nan
            continue
        part = project(group.loans, model, economy.path(group.path), years, own=group.own)
        # A loan that is certain to have defaulted needs no life.
        is_unknown = group.is_endless & (part.lifetime[BY_LOAN.index("pd"), 0] < 1 - 1e-12)
        total.first_year[:, group.path, group.rows] = part.first_year[:, 0]
        total.lifetime[:, group.path, group.rows] = np.where(is_unknown, np.nan, part.lifetime[:, 0])
        total.yearly[:, group.path] += part.yearly[:, 0]
        if is_unknown.any():
            total.yearly[:, group.path, _MONTHS_WITHOUT_LIFE // 12 :] = np.nan
        if group.own.hazard:
            age = np.maximum(economy.origin - column(group.loans, "origination_number"), 0)
            start, span = np.nan_to_num(age), np.minimum(column(group.loans, "life"), 12)
            rise = group.at_origination.at(start + span) - group.at_origination.at(start)
            expected[group.path, group.rows] = -np.expm1(-rise)
    return total, expected
