"""A fitted projection as plain JSON, and back again on a later month's economy. It is all that application sees."""

import json
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from models_py.projection.assumptions import Assumptions
from models_py.projection.economy import Economy, Norms
from models_py.projection.model import Model
from models_py.projection.scores import Score, Term
from models_py.projection.severity import Severity
from models_py.projection.terms import Driver
from models_py.projection.transitions import Chain, Move, State
from models_py.projection.upgrade import upgraded

# A driver may be blank in so few loans by chance.
_FEW_LOANS = 30


@dataclass(frozen=True)
class Fitted:
    """There are no `models` where nothing says how loans default. The fits saw the months `since` to `until`."""

    base: Economy
    models: dict[Hashable, Model]
    severities: dict[Hashable, dict[int, Severity]]
    drivers: list[Driver]
    since: int
    until: int
    unpaid_months: int = 1

    def model_of(self, segment: Hashable) -> Model:
        """Where no default has been seen, one that can still value the lender's own PDs."""
        severity = self.severities.get(segment, {}).get(0)
        return self.models.get(segment) or Model(Chain(()), severity, self.drivers, 1, self.unpaid_months)

    @property
    def used_drivers(self) -> list[Driver]:
        terms = {term for model in self.models.values() for term in model.chain.terms}
        terms |= {term for own in self.severities.values() for model in own.values() for term in model.score.slopes}
        return [driver for driver in self.drivers if terms & set(driver.terms)]

    def as_json(self) -> str:
        segments = {
            segment: {
                "losses": [
                    {"months_in_default": age, **vars(severity), "score": _score(severity.score)}
                    for age, severity in severities.items()
                ],
                "transitions": _model(self.models[segment]) if self.models else None,
            }
            for segment, severities in self.severities.items()
        }
        content = {
            "since": self.since,
            "until": self.until,
            "unpaid_months": self.unpaid_months,
            "assumptions": asdict(self.base.assumptions),
            "collateral_index": self.base.collateral_index,
            "series": {
                name: {"kind": own.kind, "direction": own.direction, "norms": asdict(own.norms)}
                for name, own in self.base.series.items()
            },
            "drivers": [asdict(driver) for driver in self.used_drivers],
            "segments": segments,
        }
        return json.dumps(content, allow_nan=False)

    @classmethod
    def from_json(cls, text: str | None, macro: pd.DataFrame, origin: int) -> "Fitted":
        """Its economy starts from the month number `origin`, with the series of `macro` that it was fitted on."""
        if text is None:
            return cls(Economy.base(macro.iloc[:0], None, origin, 0), {}, {}, [], origin, origin)
        kept = upgraded(json.loads(text))
        assumed = Assumptions.from_json(kept["assumptions"])
        norms = {name: Norms(**series["norms"]) for name, series in kept["series"].items()}
        months, followed = assumed.longest_life + assumed.workout_months, macro[macro["series"].isin(norms)]
        base = Economy.base(followed, kept["collateral_index"], origin, months, norms, assumed)
        drivers = [Driver(own["name"], tuple(own["bounds"]), tuple(own["levels"])) for own in kept["drivers"]]
        fitted = cls(base, {}, {}, drivers, kept["since"], kept["until"], kept["unpaid_months"])
        for segment, own in kept["segments"].items():
            severities = fitted.severities[segment] = {
                loss["months_in_default"]: Severity(
                    _read_score(loss["score"]), loss["ceiling"], loss["wait"], loss["contract_shift"]
                )
                for loss in own["losses"]
            }
            if model := own["transitions"]:
                chain = Chain(tuple(_read_state(state, assumed) for state in model["states"]))
                fitted.models[segment] = Model(chain, severities.get(0), drivers, model["step"], model["unpaid_months"])
        return fitted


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


def _read_score(kept: dict[str, Any]) -> Score:
    slopes = {Term(*(term[field] for field in Term._fields)): term["slope"] for term in kept["terms"]}
    return Score(-np.inf if kept["intercept"] is None else kept["intercept"], slopes)


def _read_state(kept: dict[str, Any], assumed: Assumptions) -> State:
    trouble, leaving = (
        Move(_read_score(kept[name]["score"]), kept[name]["recent"], assumed.recent_half_life)
        for name in ("trouble", "leaving")
    )
    return State(kept["bucket"], trouble, leaving, np.array(kept["split"]))


def misfits(text: str | None, fitted: Fitted, books: Sequence[pd.DataFrame]) -> Iterator[str]:
    """What this month's loans and economy lack that the parameters read, or have that they never saw."""
    if text is None:
        yield "it had no loans at approval"
        return
    for segment in sorted({segment for loans in books for segment in loans["segment"].unique()}):
        if segment not in fitted.severities:
            yield f"the segment `{segment}` is new, and has no approved projection"
    for name, approved in json.loads(text)["series"].items():
        today = fitted.base.series.get(name)
        if today is None:
            yield f"the approved projection follows the series `{name}`, which is gone, too short or over a year old"
        elif (today.kind, today.direction) != (approved["kind"], approved["direction"]):
            yield f"the series `{name}` has another `unit` or `worse` than at approval"
    for driver in fitted.used_drivers if sum(map(len, books)) >= _FEW_LOANS else ():
        if not any(driver.is_given(loans["drivers"]) for loans in books if len(loans)):
            yield f"the approved projection reads the driver `{driver.name}`, which no loan has now"
