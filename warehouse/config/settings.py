"""The `settings` section: every choice that changes a figure. docs/configuration.md explains each."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from warehouse.config.base import Section, Window
from warehouse.errors import shown, suggest

EXPOSURE_CLASSES = ("mortgage", "revolving_retail", "other_retail", "corporate")


def _fraction(value: float) -> float:
    if not -1 < value < 1:
        raise ValueError(f"{value:g} is not a fraction. For {value:g}%, write {value / 100:g}.")
    return value


def _number_or_word(value: Any) -> Any:
    try:
        number = float(value)
    except (TypeError, ValueError):
        return value
    return _fraction(number)


def _whole_number(value: Any) -> Any:
    return int(value) if str(value).isdecimal() else value


Fraction = Annotated[float, AfterValidator(_fraction), Field(ge=0)]
Count = Annotated[int, Field(ge=1, le=1_000_000_000)]
Months = Annotated[int, Field(ge=1, le=600)]


class Settings(Section):
    rules: Literal["eba", "study"] = "eba"
    discount: float | str | None = None
    discount_spread: Fraction = 0.05
    default_days_past_due: Count = 90
    cure_months: Months = 3
    redefault_months: Months = 9
    max_workout_months: Months = 120
    study_min_residual_lgd: float = -0.5
    study_max_residual_lgd: float = 1.5

    min_sample_size: Count = 30
    unresolved_lgd: Annotated[float, Field(ge=0, le=1.5)] | None = None
    current_conditions: float | str | None = None
    downturn_window: Window | None = None
    downturn_months: Months = 24
    downturn_min_defaults: Count = 30
    downturn_min_years: Annotated[int, Field(ge=0, le=100)] = 5
    downturn_fallback_add_on: Fraction = 0.15
    downturn_fallback_cap: Annotated[float, Field(ge=0, le=2)] = 1.05
    margin_a: Fraction = 0.0
    margin_b: Fraction = 0.0
    margin_c_std_errors: Annotated[float, Field(ge=0, le=10)] = 1.0
    unexpected_loss: Fraction = 0.0
    input_floors: bool = False
    exposure_class: str | dict[str, str] | None = None
    backtest_months: Months = 12
    backtest_significance: Fraction = 0.05

    mai_window: Window | None = None
    mai_cohorts: Literal["quarter", "episode"] = "quarter"

    default_rate_months: Annotated[Literal[3, 6, 12], BeforeValidator(_whole_number)] = 12

    min_model_episodes: Annotated[int, Field(ge=50)] = 100
    max_model_episodes: Annotated[int, Field(ge=200, le=1_000_000_000)] = 30_000
    macro_drivers: list[str] = Field(default_factory=list)
    exclude_drivers: list[str] = Field(default_factory=list)
    tuning: Literal["quick", "full"] = "quick"
    horizon_strategy: Literal["global", "percentile", "decile", "regression", "hybrid"] = "global"
    logit_threshold: Fraction = 0.25
    forest_trees: Annotated[int, Field(ge=5, le=5000)] = 100
    unemployment_series: str = "unemployment"
    network_training: Literal["adam", "paper"] = "adam"
    seed: Annotated[int, Field(ge=0, le=1_000_000_000)] = 0

    @field_validator("discount", mode="before")
    @classmethod
    def _discount(cls, given: Any) -> Any:
        value = _number_or_word(given)
        if not isinstance(value, float) and value not in ("contract", "reference"):
            raise ValueError(f"{shown(given)} is not `contract`, `reference` or a fraction such as 0.05.")
        return value

    @field_validator("current_conditions", mode="before")
    @classmethod
    def _current_conditions(cls, given: Any) -> Any:
        return _number_or_word(given)

    @field_validator("exposure_class")
    @classmethod
    def _exposure_class(cls, given: str | dict[str, str]) -> str | dict[str, str]:
        for name in [given] if isinstance(given, str) else given.values():
            if name not in EXPOSURE_CLASSES:
                raise ValueError(f"unknown class {shown(name)}. {suggest(name, EXPOSURE_CLASSES)}")
        return given

    def over(self, defaults: "Settings") -> "Settings":
        """These settings, with the unset ones taken from `defaults`."""
        return defaults.model_copy(update={name: getattr(self, name) for name in self.model_fields_set})
