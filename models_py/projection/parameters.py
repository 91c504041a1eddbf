"""A fitted projection as plain JSON, and back again on a later month's economy. It is all that application sees."""

import json
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from models_py.projection.assumptions import Assumptions
from models_py.projection.characteristics import Characteristic
from models_py.projection.economy import Economy, Norms
from models_py.projection.exposure import AtDefault, Drawing
from models_py.projection.model import Cures, Model
from models_py.projection.scores import Effect, Score, Term
from models_py.projection.severity import Severity
from models_py.projection.terms import Driver
from models_py.projection.transitions import AtMaturity, Chain, Move, State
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
    characteristics: Sequence[Characteristic] = ()
    depreciation: float = 0.0
    has_proxy: bool = False

    def model_of(self, segment: Hashable) -> Model:
        """Where no default has been seen, one that can still value the lender's own PDs."""
        severity = self.severities.get(segment, {}).get(0)
        return self.models.get(segment) or Model(
            Chain(()),
            severity,
            self.drivers,
            1,
            self.unpaid_months,
            self.characteristics,
            AtDefault(),
            Cures(),
            self.depreciation,
        )

    @property
    def terms(self) -> set[Term]:
        terms = {term for model in self.models.values() for term in model.chain.terms}
        return terms | {
            term for own in self.severities.values() for model in own.values() for term in model.score.terms
        }

    @property
    def used_drivers(self) -> list[Driver]:
        terms = self.terms
        return [driver for driver in self.drivers if terms & set(driver.terms)]

    @property
    def used_characteristics(self) -> list[Characteristic]:
        terms = self.terms
        return [own for own in self.characteristics if own.term in terms]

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
            "depreciation": self.depreciation,
            "has_proxy": self.has_proxy,
            "assumptions": asdict(self.base.assumptions),
            "collateral_index": self.base.collateral_index,
            "excluded": self.base.excluded,
            "series": {
                name: {"kind": own.kind, "direction": own.direction, "norms": asdict(own.norms)}
                for name, own in self.base.series.items()
            },
            "drivers": [asdict(driver) for driver in self.used_drivers],
            "characteristics": [asdict(own) for own in self.used_characteristics],
            "segments": segments,
        }
        return json.dumps(content, allow_nan=False, default=lambda array: array.tolist())

    @classmethod
    def from_json(cls, text: str | None, macro: pd.DataFrame, origin: int) -> "Fitted":
        """Its economy starts from the month number `origin`, with the series of `macro` that it was fitted on."""
        if text is None:
            return cls(Economy.base(macro.iloc[:0], None, origin, 0), {}, {}, [], origin, origin)
        kept = upgraded(json.loads(text))
        assumed = Assumptions.from_json(kept["assumptions"])
        norms = {name: Norms(**series["norms"]) for name, series in kept["series"].items()}
        months, followed = assumed.longest_life + assumed.workout_months, macro[macro["series"].isin(norms)]
        fitted = cls(
            Economy.base(followed, kept["collateral_index"], origin, months, norms, assumed, kept["excluded"]),
            {},
            {},
            [Driver(**_with_tuples(own)) for own in kept["drivers"]],
            kept["since"],
            kept["until"],
            kept["unpaid_months"],
            [Characteristic(**_with_tuples(own)) for own in kept["characteristics"]],
            kept["depreciation"],
            kept["has_proxy"],
        )
        for segment, own in kept["segments"].items():
            fitted.severities[segment] = {
                loss.pop("months_in_default"): Severity(_read_score(loss.pop("score")), **loss)
                for loss in own["losses"]
            }
            if own["transitions"]:
                fitted.models[segment] = _read_model(own["transitions"], fitted.model_of(segment), assumed)
        return fitted


def _with_tuples(kept: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in kept.items()}


def _with_arrays(kept: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(value) for name, value in kept.items()}


def _score(score: Score) -> dict[str, Any]:
    """What never happened has no intercept."""
    return {
        "intercept": float(score.intercept) if np.isfinite(score.intercept) else None,
        "terms": [
            {"slope": slope, **term._asdict(), "span": score.spans.get(term)} for term, slope in score.slopes.items()
        ],
        "effects": [
            {"name": term.name, "horizons": own.horizons, "table": own.table} for term, own in score.effects.items()
        ],
        "shared_spread": score.shared_spread,
        "is_simplified": score.is_simplified,
    }


def _read_score(kept: dict[str, Any]) -> Score:
    terms = {Term(*(own[field] for field in Term._fields)): own for own in kept["terms"]}
    return Score(
        -np.inf if kept["intercept"] is None else kept["intercept"],
        {term: own["slope"] for term, own in terms.items()},
        {Term(own["name"]): Effect(np.array(own["table"]), tuple(own["horizons"])) for own in kept.get("effects", ())},
        {term: tuple(own["span"]) for term, own in terms.items() if own.get("span")},
        kept.get("shared_spread", 0.0),
        kept.get("is_simplified", False),
    )


def _model(model: Model) -> dict[str, Any]:
    def move(own: Move) -> dict[str, Any]:
        return {"recent": own.recent, "score": _score(own.score)}

    states = [
        {"bucket": state.bucket, "trouble": move(state.trouble), "leaving": move(state.leaving), "split": state.split}
        | {"at_maturity": state.at_maturity and asdict(state.at_maturity)}
        for state in model.chain.states
    ]
    steps = {"step": model.step, "unpaid_months": model.unpaid_months, "states": states}
    return steps | {"at_default": model.at_default and asdict(model.at_default), "cures": asdict(model.cures)}


def _read_model(kept: dict[str, Any], blank: Model, assumed: Assumptions) -> Model:
    def state(own: dict[str, Any]) -> State:
        trouble, leaving = (
            Move(_read_score(own[name]["score"]), own[name]["recent"], assumed.recent_half_life)
            for name in ("trouble", "leaving")
        )
        at_maturity = own.get("at_maturity") and AtMaturity(**_with_arrays(own["at_maturity"]))
        return State(own["bucket"], trouble, leaving, np.array(own["split"]), at_maturity)

    if at_default := kept.get("at_default"):
        at_default = AtDefault(
            at_default["growth"], at_default["drawing"] and Drawing(**_with_arrays(at_default["drawing"]))
        )
    return replace(
        blank,
        chain=Chain(tuple(map(state, kept["states"]))),
        step=kept["step"],
        unpaid_months=kept["unpaid_months"],
        at_default=at_default,
        cures=Cures(**kept.get("cures", {})),
    )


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
    for own in fitted.used_characteristics if sum(map(len, books)) >= _FEW_LOANS else ():
        known = (own.codes(loans) < own.size for loans in books if len(loans) and own.source in loans)
        if (own.key or own.name == "rating") and not any(map(np.any, known)):
            yield f"the approved projection reads the driver `{own.key or own.name}`, which is known for no loan now"
