"""The `stress` and `forecasts` sections."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from warehouse.config.base import Section, as_list
from warehouse.errors import shown, suggest
from warehouse.reading.dates import parse_date, period_months

Transform = Literal["level", "diff", "log_diff"]


def _bounds(text: Any) -> tuple[date, date]:
    first = parse_date(str(text), "ymd", allow_periods=True)
    if first is None:
        raise ValueError(f"{shown(text)} is not a period. Write 2009, 2009Q1 or 2009-03.")
    return first.replace(day=1), first.replace(month=first.month + (period_months(str(text)) or 1) - 1, day=1)


FirstMonth = Annotated[date, BeforeValidator(lambda text: _bounds(text)[0])]
LastMonth = Annotated[date, BeforeValidator(lambda text: _bounds(text)[1])]


class Periods(Section):
    """One period, such as 2020, or a run of them."""

    first: FirstMonth = Field(alias="from")
    last: LastMonth = Field(alias="to")

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"from": given, "to": given} if isinstance(given, str) else given


class Stress(Section):
    rate: str
    segment: str = "(all)"
    variables: Annotated[dict[str, Transform], Field(min_length=1)]
    threshold: str
    frequency: Literal["monthly", "quarterly"] | None = None
    since: FirstMonth | None = None
    until: LastMonth | None = None
    exclude: Annotated[list[Periods], BeforeValidator(as_list)] = Field(default_factory=list)
    lags: Annotated[int, Field(ge=1, le=12)] | None = None
    delay: Annotated[int, Field(ge=1, le=12)] | None = None
    criterion: Literal["aic", "least_squares"] = "aic"
    min_regime_share: Annotated[float, Field(gt=0, lt=0.5)] = 0.15
    horizon: Annotated[int, Field(ge=1, le=60)] | None = None
    paths: Annotated[int, Field(ge=1000, le=5_000_000)] = 100_000
    backtest_from: Annotated[list[LastMonth], BeforeValidator(as_list)] = Field(default_factory=list)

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
    targets: Annotated[list[str], BeforeValidator(as_list)] = Field(default_factory=list)
    predictors: dict[str, Transform] | None = None
    horizon: Annotated[int, Field(ge=1, le=24)] = 6
    origins: Annotated[int, Field(ge=1, le=600)] = 48
