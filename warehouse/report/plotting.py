"""Charts as SVG paths in a frame of 100 by 100, which the page stretches to any width. Their labels are HTML."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from warehouse.report.formats import Format, percent, text

NAVY, BLUE, TEAL, AMBER, RED, GREY = "#17365d", "#3f7cb8", "#3a9a8c", "#e0a030", "#b5433a", "#8a94a0"
PALETTE = (NAVY, AMBER, RED, TEAL, BLUE, GREY, "#7d5ba6", "#6b8e23")
_MOST_TICKS, _AXIS_CHARACTERS = 6, 42


_UNITS = (("tn", 1e12), ("bn", 1e9), ("m", 1e6), ("k", 1e3), ("", 1))


@dataclass(frozen=True)
class Series:
    """`values` are indexed by x. A band runs from `lower` to `values`, and layers and stacks stand on one another."""

    name: str
    values: "pd.Series[Any]"
    colour: str
    kind: Literal["line", "dotted", "band", "layer", "bar", "stack"] = "line"
    lower: "pd.Series[Any] | None" = None

    def cell(self, x: Any, write: Format) -> str:
        if x not in self.values.index:
            return ""
        return write(self.values[x]) if self.lower is None else f"{write(self.lower[x])} to {write(self.values[x])}"


@dataclass(frozen=True)
class Drawing:
    """Each tick is a place from 0 to 100, from the top or the left, and a label."""

    paths: list[tuple[Series, str]]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]


@dataclass(frozen=True)
class Chart:
    """`key_points` are the x whose figures matter most, if there are too many to show all."""

    series: list[Series]
    x_title: str
    y_title: str
    write_x: Format = text
    write_y: Format = percent
    key_points: Sequence[Any] = ()

    @property
    def has_bars(self) -> bool:
        return any(series.kind in ("bar", "stack") for series in self.series)

    @property
    def points(self) -> list[Any]:
        found = list(dict.fromkeys(x for series in self.series for x in series.values.index))
        return found if self.has_bars else sorted(found)

    def draw(self) -> Drawing:
        across, x_ticks = self._across()
        spans = self._spans()
        known = [value for span in spans for value in span.to_numpy().ravel() if np.isfinite(value)]
        ticks = _round_numbers(min([0, *known]), max([0, *known]))

        def down(value: float) -> float:
            return round(100 * (ticks[-1] - value) / (ticks[-1] - ticks[0]), 2)

        abreast = sum(series.kind == "bar" for series in self.series)
        width, paths = 76 / len(across) / max(abreast, 1), []
        for place, (series, span) in enumerate(zip(self.series, spans, strict=True)):
            path, is_known = "", np.isfinite(span).all(axis=1)
            # An unknown figure leaves a gap.
            for _, run in span[is_known].groupby((~is_known).cumsum()):
                marks = [(across[x], down(low), down(high)) for x, low, high in run.itertuples()]
                if series.kind in ("bar", "stack"):
                    left = width * (place - abreast / 2 if abreast else -0.5)
                    path += "".join(f"M{x + left:.2f},{low}V{high}h{width:.2f}V{low}Z" for x, low, high in marks)
                elif series.kind in ("line", "dotted"):
                    path += "M" + "L".join(f"{x},{high}" for x, _, high in marks) + "h0"
                else:
                    outline = [(x, high) for x, _, high in marks] + [(x, low) for x, low, _ in marks[::-1]]
                    path += "M" + "L".join(f"{x},{y}" for x, y in outline) + "Z"
            paths.append((series, path))
        paths.sort(key=lambda path: path[0].kind != "band")
        return Drawing(paths, x_ticks, [(down(tick), self._y_label(tick, ticks[-1] - ticks[0])) for tick in ticks])

    def _spans(self) -> list[pd.DataFrame]:
        """Where each series begins and ends at each x."""
        floor, spans = pd.Series(0.0, self.points), []
        for series in self.series:
            high = series.values.astype(float)
            low = high * 0 if series.lower is None else series.lower.astype(float)
            if series.kind in ("layer", "stack"):
                low = floor[high.index]
                high = low + high
                floor = high.combine_first(floor)
            spans.append(pd.DataFrame({"low": low, "high": high}))
        return spans

    def _across(self) -> tuple[dict[Any, float], list[tuple[float, str]]]:
        points = self.points
        if self.has_bars or len(points) == 1:
            places = {x: round(100 * (n + 0.5) / len(points), 2) for n, x in enumerate(points)}
        else:
            places = {x: round(100 * ((x - points[0]) / (points[-1] - points[0])), 2) for x in points}
        step = -(-len(points) * max(len(self.write_x(x)) + 1 for x in points) // _AXIS_CHARACTERS)
        ticks = points[::step]
        if not self.has_bars and isinstance(points[0], int) and len(points) > _MOST_TICKS:
            steps = (1, 2, 3, 6, 12, 24, 60, 120)
            step = next((size for size in steps if (points[-1] - points[0]) / size <= _MOST_TICKS), steps[-1])
            ticks = [x for x in points if x % step == 0]
        if not self.has_bars and isinstance(points[0], pd.Timestamp) and len(years := _januaries(points)) > 2:
            years = years[:: -(-len(years) // _MOST_TICKS)]
            return places, [(round(100 * ((x - points[0]) / (points[-1] - points[0])), 2), f"{x:%Y}") for x in years]
        return places, [(places[x], self.write_x(x)) for x in ticks]

    def _y_label(self, tick: float, span: float) -> str:
        if self.write_y(0).endswith("%"):
            return f"{100 * tick:g}%".replace("-", "−")
        unit, size = next(pair for pair in _UNITS if span >= 2 * pair[1] or not pair[0])
        return f"{tick / size:g}{unit}".replace("-", "−") if tick else "0"


def _januaries(points: list[pd.Timestamp]) -> list[pd.Timestamp]:
    return list(pd.date_range(points[0], points[-1], freq="YS"))


def _round_numbers(low: float, high: float) -> list[float]:
    """Evenly spaced, from `low` or below to `high` or above."""
    high = high if high > low else low + 1
    power = 10 ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = next(power * size for size in (1, 2, 2.5, 5, 10) if (high - low) / (power * size) <= _MOST_TICKS)
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step - 1e-9) + 1)]
