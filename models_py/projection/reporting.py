"""The fitted projection as tables: its terms, its economy, and what each scenario can move."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from models_py.outputs import Outputs
from models_py.projection.economy import Economy
from models_py.projection.parameters import Fitted
from models_py.projection.scores import Score

_MONTHS_SHOWN = 60


def linked_series(fitted: Fitted, segment: Hashable) -> tuple[set[str], set[str]]:
    """The macro series that move a segment's defaults, and those that move its LGD."""
    model, severities = fitted.models.get(segment), fitted.severities[segment].values()
    return (
        {term.series for term in (model.chain.terms if model else ()) if term.series},
        {term.series for severity in severities for term in severity.score.slopes if term.series},
    )


def report_fit(outputs: Outputs, fitted: Fitted, scenarios: Mapping[str, Economy]) -> None:
    assumed = fitted.base.assumptions
    for field in fields(assumed):
        row = {"value": str(getattr(assumed, field.name)).strip("()"), "meaning": field.metadata["meaning"]}
        outputs.add("assumptions", [row], assumption=field.name)
    for segment in fitted.severities:
        outputs.add("coefficients", _coefficients(fitted, segment), segment=segment)
        of_defaults, of_lgd = linked_series(fitted, segment)
        for scenario, economy in scenarios.items():
            row = {
                "moves_defaults": bool(economy.moved & of_defaults),
                "moves_lgd": bool(economy.moved & of_lgd),
                "is_extrapolated": any(
                    _is_unseen(economy, name, fitted) for name in economy.moved & (of_defaults | of_lgd)
                ),
            }
            outputs.add("links", [row], segment=segment, scenario=scenario)
    for scenario, economy in scenarios.items():
        for name, states in economy.between(economy.origin, economy.origin + _MONTHS_SHOWN).states.items():
            path = states[0]
            values = {"index": np.exp(path[1:]), "growth": 12 * np.diff(path)}.get(economy.series[name].kind, path[1:])
            rows = pd.DataFrame({"months_ahead": range(1, len(path)), "value": values})
            outputs.add("economy", rows, scenario=scenario, series=name)


def _is_unseen(economy: Economy, name: str, fitted: Fitted) -> bool:
    """Whether a series gets worse than it was in any month that the fits saw."""
    if name not in economy.stresses:
        return False
    stress, now = economy.stresses[name][0], economy.origin - economy.first + 1
    seen = stress[max(fitted.since - economy.first, 0) : max(min(fitted.until - economy.first + 1, now), 0)]
    return bool(stress[now:].max() > seen.max(initial=-np.inf) + 1e-9)


def _coefficients(fitted: Fitted, segment: Hashable) -> Iterator[dict[str, Any]]:
    def rows(score: Score, extra: Mapping[str, float], **labels: Any) -> Iterator[dict[str, Any]]:
        terms = {"intercept": score.intercept, **extra} | {term.name: slope for term, slope in score.slopes.items()}
        return ({"term": term, "coefficient": value, **labels} for term, value in terms.items())

    for bucket, outcome, move in fitted.models[segment].chain.moves() if fitted.models else ():
        yield from rows(move.score, {"recent level": move.recent}, outcome=outcome, bucket=bucket)
    for age, severity in fitted.severities[segment].items():
        yield from rows(
            severity.score, {"contract basis": severity.contract_shift}, outcome="lgd", months_in_default=age
        )
