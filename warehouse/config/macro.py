"""The `macro` and `scenarios` sections."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from warehouse.config.base import Names, Paths, ReadOptions, Where

Frequency = Literal["monthly", "quarterly", "annual"]
SeriesUnit = Literal["percent", "fraction", "level"]
_USUAL_NAMES = {
    "up": r"unemp|unrate|jobless|desempleo|desemprego|(^|_)paro($|_)",
    "down": r"^(real_)?(gdp|pib)(c1|_growth|_real)?$|(house|home|property)_?price|(^|_)hpi($|_)",
}


def usual_direction(name: str) -> str | None:
    """`up` for a name of unemployment, and `down` for one of GDP or house prices."""
    return next((way for way, pattern in _USUAL_NAMES.items() if re.search(pattern, name.lower())), None)


class SeriesFile(ReadOptions):
    """What picks from a file that holds many series."""

    country: str | None = None
    """The name or code of the country or region, where the file has several."""
    where: Where = Field(default_factory=dict)
    """The rows to take: each column, and its value or values, such as `{geo: ES}`."""
    heading: str | None = None
    """The words above the columns to take, such as `Adverse`, where blocks stand side by side."""


class MacroSeries(SeriesFile):
    short_forms = ("string",)

    file: Paths | None = None
    """The download that holds the series."""
    difference: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    """In place of a file: one series less another."""
    column: str | None = None
    """Any of the column's headings, where the file has several series."""
    unit: SeriesUnit | None = None
    """The file's unit. Percentages are published as fractions."""
    frequency: Frequency | None = None
    """A coarser frequency than the file's."""
    aggregate: Literal["mean", "end"] = "mean"
    """What stands for a coarser period: its mean, or its last value."""
    carry_forward: bool = False
    """Each value holds until the next, as in a list of the dates on which a rate changed."""
    worse: Literal["up", "down"] | None = None
    """Which way it goes in a downturn. Unset, it follows from the usual names of unemployment, GDP and house prices."""

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (self.difference is None):
            raise ValueError("give either `file` or `difference: [one series, another]`.")
        stray = self.model_fields_set - {"difference", "frequency", "worse"}
        if self.difference and stray:
            raise ValueError(f"a difference takes no `{min(stray)}`. Set it on its two series.")
        return self


class Scenario(SeriesFile):
    """Paths of macro series: typed in under `values`, read from `file`, or one that is `shipped`.

    A scenario needs none if `own_estimates` gives its figures.
    """

    shipped: str | None = None
    """The name of a scenario that comes with the product."""
    start: Literal["calendar", "next"] = "calendar"
    """Whether the path applies by the calendar, or from the first period forecast."""
    file: Paths | None = None
    """A file of paths."""
    columns: dict[str, str] = Field(default_factory=dict)
    """Each macro series, and its heading in the file."""
    values: dict[str, dict[str, float]] = Field(default_factory=dict)
    """Each macro series, and its value in each period."""
    unit: SeriesUnit | None = None
    """The unit of all paths. Unset, each has its series' unit."""
    units: dict[str, Literal["percent", "fraction", "level", "annualised_growth"]] = Field(default_factory=dict)
    """The unit of single paths."""
    splice: Annotated[bool | Names, Field(union_mode="left_to_right")] = False
    """Indices whose paths are on another base than their history, so that only their growth is used. `true` is all."""
    allow_jump: bool = False
    """Use the scenario even if a first step is over five times its history's largest."""
    weight: Annotated[float, Field(ge=0, le=1)] = 0
    """Its probability, in expected credit losses. The base takes the rest."""

    @property
    def has_path(self) -> bool:
        return bool(self.file or self.values or self.shipped)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file or self.values) and self.shipped:
            raise ValueError("give `file` or `values`, such as `{unemployment: {2025Q1: 9.5}}`; or else `shipped`.")
        if self.columns and not self.file:
            raise ValueError("`columns` needs `file`.")
        return self
