"""The network's table: a row for each entity and default year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats

INPUTS = [f"x{number}" for number in range(1, 18)]
# The year and its distance from today mean nothing outside the sample, and the rest follow from outcomes.
_BORROWED = [INPUTS.index(name) for name in INPUTS[8:]]
_UNEMPLOYMENT = INPUTS.index("x8")
_RISK_LEVEL, _BAD_ENDINGS = INPUTS.index("x11"), [INPUTS.index("x14"), INPUTS.index("x15")]
_ANALOGUES = 2


@dataclass(frozen=True)
class Cohorts:
    """`y` and `weights` are (cohorts, months). A month that a cohort has not reached has weight zero."""

    keys: pd.DataFrame
    months: list[int]
    x: Floats
    y: Floats
    weights: Floats

    @classmethod
    def of(cls, inputs: pd.DataFrame, targets: pd.DataFrame) -> "Cohorts":
        keyed = inputs.set_index(["entity", "default_year"]).sort_index()
        y = targets.pivot_table("elbe", ["entity", "default_year"], "months_in_default").reindex(keyed.index)
        # A small cohort's curve is mostly noise.
        size = keyed["episodes"].to_numpy(float) / keyed["episodes"].mean()
        weights = y.notna().to_numpy() * size[:, None]
        return cls(
            keyed.index.to_frame(index=False),
            list(map(int, y.columns)),
            keyed[INPUTS].to_numpy(float),
            y.fillna(0).to_numpy(),
            weights,
        )

    def as_forecast(self, keys: pd.DataFrame, x: Floats, is_known: Booleans) -> Floats:
        """`x` with what a forecaster cannot know borrowed from the known years most alike in unemployment.

        They are other years of the same entity, or of any entity if it has none.
        """
        x, entity, year = x.copy(), self.keys["entity"].to_numpy(), self.keys["default_year"].to_numpy()
        for row, (own_entity, own_year) in enumerate(zip(keys["entity"], keys["default_year"], strict=True)):
            is_other = is_known & (year != own_year)
            places = np.flatnonzero(
                is_other & (entity == own_entity) if (is_other & (entity == own_entity)).any() else is_other
            )
            distance = np.abs(self.x[places, _UNEMPLOYMENT] - x[row, _UNEMPLOYMENT])
            nearest = places[np.argsort(distance, kind="stable")[:_ANALOGUES]]
            x[row, _BORROWED] = self.x[nearest][:, _BORROWED].mean(axis=0)
            # The risk level belongs to the entity, not to a year, and is worked again from the known years alone.
            x[row, _RISK_LEVEL] = self.x[is_known & np.isin(entity, entity[places])][:, _BAD_ENDINGS].sum(axis=1).mean()
        return x
