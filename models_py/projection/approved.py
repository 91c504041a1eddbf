"""A fitted projection as plain JSON, and back again on a later month's economy."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from models_py.projection.economy import Economy, Norms
from models_py.projection.engine import LONGEST_LIFE, Model
from models_py.projection.fitting import WORKOUT_MONTHS, Fitted, Inputs
from models_py.projection.scores import Score, Term
from models_py.projection.severity import Severity
from models_py.projection.terms import Driver
from models_py.projection.transitions import Chain, Move, State

# A driver may be blank in so few loans by chance.
_FEW_LOANS = 30


class MisfitError(Exception):
    """This month's inputs lack what the approved projection reads, or have what it never saw."""


def as_json(fitted: Fitted) -> str:
    series = fitted.base.series
    segments = {
        segment: {
            "losses": [
                {"months_in_default": age, **vars(severity), "score": _score(severity.score)}
                for age, severity in severities.items()
            ],
            "transitions": _model(fitted.models[segment]) if fitted.models else None,
        }
        for segment, severities in fitted.severities.items()
    }
    content = {
        "since": fitted.since,
        "until": fitted.until,
        "collateral_index": fitted.base.collateral_index,
        "series": {n: {"kind": s.kind, "direction": s.direction, "norms": asdict(s.norms)} for n, s in series.items()},
        "drivers": [asdict(driver) for driver in fitted.drivers],
        "segments": segments,
    }
    return json.dumps(content, allow_nan=False)


def _score(score: Score) -> dict[str, Any]:
    """What never happened has no intercept."""
    terms = [{"slope": slope, **term._asdict()} for term, slope in score.slopes.items()]
    return {"intercept": float(score.intercept) if np.isfinite(score.intercept) else None, "terms": terms}


def _model(model: Model) -> dict[str, Any]:
    def move(own: Move) -> dict[str, Any]:
        return {"recent": own.recent, "score": _score(own.score)}

    states = [
        {"bucket": s.bucket, "trouble": move(s.trouble), "leaving": move(s.leaving), "split": s.split.tolist()}
        for s in model.chain.states
    ]
    return {"step": model.step, "unpaid_months": model.unpaid_months, "states": states}


def from_json(text: str | None, inputs: Inputs, macro: pd.DataFrame, origin: int) -> Fitted:
    if text is None:
        raise MisfitError("it had no loans at approval")
    kept = json.loads(text)
    norms = {name: Norms(**series["norms"]) for name, series in kept["series"].items()}
    base = Economy.base(macro, kept["collateral_index"], origin, LONGEST_LIFE + WORKOUT_MONTHS, norms)
    drivers = [Driver(own["name"], tuple(own["bounds"]), tuple(own["levels"])) for own in kept["drivers"]]
    fitted = Fitted(base, {}, {}, drivers, kept["since"], kept["until"])
    for segment, own in kept["segments"].items():
        severities = fitted.severities[segment] = {
            loss["months_in_default"]: Severity(
                _read_score(loss["score"]), loss["ceiling"], loss["wait"], loss["contract_shift"]
            )
            for loss in own["losses"]
        }
        if model := own["transitions"]:
            chain = Chain(tuple(map(_read_state, model["states"])))
            fitted.models[segment] = Model(chain, severities.get(0), drivers, model["step"], model["unpaid_months"])
    if problems := list(_misfits(fitted, kept, inputs)):
        raise MisfitError("; ".join(problems))
    return fitted


def _read_score(kept: dict[str, Any]) -> Score:
    slopes = {Term(*(term[field] for field in Term._fields)): term["slope"] for term in kept["terms"]}
    return Score(-np.inf if kept["intercept"] is None else kept["intercept"], slopes)


def _read_state(kept: dict[str, Any]) -> State:
    trouble, leaving = (Move(_read_score(kept[name]["score"]), kept[name]["recent"]) for name in ("trouble", "leaving"))
    return State(kept["bucket"], trouble, leaving, np.array(kept["split"]))


def _misfits(fitted: Fitted, kept: dict[str, Any], inputs: Inputs) -> Iterator[str]:
    for segment in sorted({*inputs.loans["segment"].unique(), *inputs.defaulted["segment"].unique()}):
        if segment not in fitted.severities:
            yield f"the segment `{segment}` is new, and has no approved projection"
    for name, approved in kept["series"].items():
        today = fitted.base.series.get(name)
        if today is None:
            yield f"the approved projection follows the series `{name}`, which is gone, too short or over a year old"
        elif (today.kind, today.direction) != (approved["kind"], approved["direction"]):
            yield f"the series `{name}` has another `unit` or `worse` than at approval"
    terms = {term for model in fitted.models.values() for term in model.chain.terms}
    terms |= {term for own in fitted.severities.values() for model in own.values() for term in model.score.slopes}
    books = [loans["drivers"] for loans in (inputs.defaulted, inputs.loans) if len(loans)]
    for driver in fitted.drivers if sum(map(len, books)) >= _FEW_LOANS else ():
        if terms & set(driver.terms) and not any(map(driver.is_given, books)):
            yield f"the approved projection reads the driver `{driver.name}`, which no loan has now"
