"""The `stress` and `forecasts` sections."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from warehouse.config.base import Names, Section, as_list
from warehouse.core.dates import parse_date, period_months
from warehouse.errors import shown, suggest

Transform = Literal["level", "diff", "log_diff"]


def _bounds(text: Any) -> tuple[date, date]:
    first = parse_date(str(text), "ymd", allow_periods=True)
    if first is None:
        raise ValueError(f"{shown(text)} is not a period. Write 2009, 2009Q1 or 2009-03.")
    return first.replace(day=1), first.replace(month=first.month + (period_months(str(text)) or 1) - 1, day=1)


FirstMonth = Annotated[date, BeforeValidator(lambda text: _bounds(text)[0], json_schema_input_type=str | int)]
LastMonth = Annotated[date, BeforeValidator(lambda text: _bounds(text)[1], json_schema_input_type=str | int)]


class Periods(Section):
    """One period, such as 2020, or a run of them."""

    short_forms = ("string", "integer")

    first: FirstMonth = Field(alias="from")
    """The first period, such as 2009, 2009Q1 or 2009-03."""
    last: LastMonth = Field(alias="to")
    """The last period."""

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"from": given, "to": given} if isinstance(given, str) else given


one_or_several = BeforeValidator(as_list, json_schema_input_type=str | int | list[Periods])


class Stress(Section):
    rate: str
    """A macro series, or a portfolio for its own bad-loan ratio."""
    segment: str = "(all)"
    """The segment of that portfolio."""
    variables: Annotated[dict[str, Transform], Field(min_length=1)]
    """Macro series, each `level`, `diff` or `log_diff`."""
    threshold: str
    """The variable that switches the regime."""
    frequency: Literal["monthly", "quarterly"] | None = None
    """Unset, it is the finest that all the series have."""
    since: FirstMonth | None = None
    """The sample's first period."""
    until: LastMonth | None = None
    """Its last, from which simulations start."""
    exclude: Annotated[list[Periods], one_or_several] = Field(default_factory=list)
    """Periods or windows left out of the fit, such as `[2020]`."""
    lags: Annotated[int, Field(ge=1, le=12)] | None = None
    """The lag order. Unset, BIC chooses."""
    delay: Annotated[int, Field(ge=1, le=12)] | None = None
    """The threshold variable's delay. Unset, Tsay's test chooses."""
    criterion: Literal["aic", "least_squares"] = "aic"
    """What chooses the threshold."""
    min_regime_share: Annotated[float, Field(gt=0, lt=0.5)] = 0.15
    """The least share of the sample in each regime."""
    horizon: Annotated[int, Field(ge=1, le=60)] | None = None
    """Periods to simulate. Unset, two years."""
    paths: Annotated[int, Field(ge=1000, le=5_000_000)] = 100_000
    """Paths to simulate."""
    backtest_from: Annotated[list[LastMonth], one_or_several] = Field(default_factory=list)
    """Origins of back-tests. Unset, one horizon before the end."""

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if self.rate in self.variables:
            raise ValueError("the `rate` is in the model already. Take it out of `variables`.")
        if self.threshold not in (self.rate, *self.variables):
            raise ValueError(
                f"`threshold` must be the rate or one of `variables`. {suggest(self.threshold, self.variables)}"
            )
        return self


class Forecasts(Section):
    targets: Names = Field(default_factory=list)
    """Macro series to forecast, beside the portfolios' default rates."""
    predictors: dict[str, Transform] | None = None
    """Macro series, each `level`, `diff` or `log_diff`. Unset, all that are no target: as in `stress`, or else
    `log_diff` for an index, `level` for a growth rate and `diff` for the rest."""
    horizon: Annotated[int, Field(ge=1, le=24)] = 6
    """Periods ahead."""
    origins: Annotated[int, Field(ge=1, le=600)] = 48
    """Past origins to score."""
