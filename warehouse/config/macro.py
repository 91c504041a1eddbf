"""The `macro` and `scenarios` sections."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from warehouse.config.base import Paths, ReadOptions

Frequency = Literal["monthly", "quarterly", "annual"]
SeriesUnit = Literal["percent", "fraction", "level"]


class MacroSeries(ReadOptions):
    file: Paths | None = None
    difference: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    column: str | None = None
    country: str | None = None
    unit: SeriesUnit | None = None
    frequency: Frequency | None = None
    aggregate: Literal["mean", "end"] = "mean"

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (self.difference is None):
            raise ValueError("give either `file` or `difference: [one series, another]`.")
        stray = self.model_fields_set - {"difference", "frequency"}
        if self.difference and stray:
            raise ValueError(f"a difference takes no `{min(stray)}`. Set it on its two series.")
        return self


class Scenario(ReadOptions):
    """Paths of macro series: typed in under `values`, read from `file`, or one that is `shipped`."""

    shipped: str | None = None
    start: Literal["calendar", "next"] = "calendar"
    file: Paths | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    values: dict[str, dict[str, float]] = Field(default_factory=dict)
    unit: SeriesUnit | None = None
    units: dict[str, Literal["percent", "fraction", "level", "annualised_growth"]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_a_path(self) -> Self:
        if bool(self.file or self.values) == bool(self.shipped):
            raise ValueError("give `file` or `values`, such as `{unemployment: {2025Q1: 9.5}}`; or else `shipped`.")
        if self.columns and not self.file:
            raise ValueError("`columns` needs `file`.")
        return self
