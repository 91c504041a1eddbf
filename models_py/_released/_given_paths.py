"""The expected loss on each of some given economies, which `project_portfolios` returned."""

import numpy as np
import pandas as pd

from models_py._released.projection__distribution import performing_losses
from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.projection import distribution
from models_py.projection.frames import by_segment, monthly_paths, rows_of
from models_py.projection.parameters import Fitted
from models_py.projection.reporting import linked_series
from models_py.projection.terms import column


def simulate_portfolios(
    parameters: pd.DataFrame,
    loans: pd.DataFrame,
    defaulted: pd.DataFrame,
    base_losses: pd.DataFrame,
    macro: pd.DataFrame,
    simulated: pd.DataFrame,
) -> Outputs:
    """`loans` have their base `ecl_12m`, `defaulted` their `base_lgd`, and `base_losses` each segment's by year."""
    outputs, drawn = Outputs(), monthly_paths(simulated)
    for row in parameters.to_dict("records"):
        fitted, view = (
            Fitted.from_json(row["parameters"], macro, row["origin_number"]),
            outputs.labelled(portfolio=row["portfolio"]),
        )
        base = fitted.base
        near = base.between(base.origin - 12, base.origin + 12 * distribution.YEARS + base.assumptions.workout_months)
        paths = near.under(drawn)
        if not any(paths.moved & series for name in fitted.severities for series in linked_series(fitted, name)):
            continue
        economy, totals = near.beside([paths]), rows_of(base_losses, "portfolio", row["portfolio"])
        for segment, rows in by_segment(rows_of(loans, "portfolio", row["portfolio"])) if fitted.models else ():
            base_loss = column(rows_of(totals, "segment", segment), "loss")
            losses = performing_losses(rows, column(rows, "ecl_12m"), base_loss, fitted.models[segment], economy)
            view.add("simulated", _by_path(losses), is_performing=True)
        for segment, rows in by_segment(rows_of(defaulted, "portfolio", row["portfolio"])):
            lgd, severities = column(rows, "base_lgd"), fitted.severities[segment]
            changes = distribution.changes_in_default(
                rows, lgd, severities, fitted.drivers, economy, fitted.characteristics
            )
            view.add("simulated", _by_path(changes), is_performing=False)
    return outputs


def _by_path(losses: Floats) -> pd.DataFrame:
    paths, years = np.indices(losses.shape)
    return pd.DataFrame(
        {"path_number": paths.ravel(), "horizon_months": 12 * (years.ravel() + 1), "loss": losses.ravel()}
    )
