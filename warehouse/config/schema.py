"""The whole of `lgd.yml`, and the rules that span its sections."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from warehouse.config.base import Month, Section
from warehouse.config.economy import Forecasts, Stress
from warehouse.config.macro import MacroSeries, Scenario
from warehouse.config.operation import (
    CALIBRATION_NAME,
    Accounts,
    Drift,
    Gate,
    OnFailure,
    Overrides,
    Publish,
    Resources,
    Spark,
)
from warehouse.config.portfolios import Database, Identifier, Portfolio
from warehouse.config.settings import Settings
from warehouse.errors import shown, suggest

Name = Annotated[str, Field(min_length=1, max_length=200)]


def _month_of_year(given: Any) -> Any:
    """Such as 3, `March` or `03-31`."""
    names, text = (
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"],
        str(given).lower(),
    )
    if found := re.fullmatch(r"(\d\d)-(?:28|29|30|31)", text):
        return int(found[1])
    return names.index(text[:3]) + 1 if text[:3] in names else given


class Config(Section):
    title: str | None = None
    """The report's heading."""
    as_of: Month | None = None
    """All that is dated later is ignored. Unset, it is each portfolio's last month of data."""
    portfolios: dict[Name, Portfolio] = Field(default_factory=dict)
    """The loan books, by name."""
    databases: dict[Identifier, Database] = Field(default_factory=dict)
    """DuckDB files that your dbt sources read."""
    macro: dict[Name, MacroSeries] = Field(default_factory=dict)
    """Macro series, by name."""
    scenarios: dict[Name, Scenario] = Field(default_factory=dict)
    """Paths of macro series, by the scenario's name."""
    stress: Stress | None = None
    """The threshold VAR's stress test."""
    forecasts: Forecasts = Forecasts()
    """Forecasts of default rates."""
    settings: Settings = Settings()
    """Every choice that changes a figure. A portfolio may override any."""
    calibration: Annotated[str, Field(pattern=CALIBRATION_NAME)] | None = None
    """The approved parameters to apply, by the name that `lgd approve` gave them. Unset, each build estimates anew."""
    drift: Drift = Drift()
    """When to warn that the calibration no longer fits."""
    overrides: Overrides | None = None
    """A file of judgements on the stage, provision or LGD of a loan, a segment or a portfolio."""
    accounts: Accounts = Accounts()
    """The accounts of the journal."""
    financial_year_end: Annotated[int, BeforeValidator(_month_of_year), Field(ge=1, le=12)] = 12
    """The last month of the financial year, as a number or a name."""
    resources: Resources = Resources()
    """Limits on DuckDB's memory and threads."""
    spark: Spark = Spark()
    """The session that `--engine spark` opens."""
    gate: Gate | None = None
    """How far a portfolio may move before a run is held back."""
    publish: Publish = Publish()
    """Kept runs, and Postgres."""
    on_failure: OnFailure = OnFailure()
    """A command or webhook to call when a refresh fails."""

    def settings_of(self, portfolio: str) -> Settings:
        return self.portfolios[portfolio].settings.over(self.settings)

    @property
    def provision_models(self) -> list[str]:
        return sorted({self.settings_of(name).provision_model for name in self.portfolios} - {"curve"})

    @property
    def rate_series(self) -> set[str]:
        """The macro series that are read as fractions."""
        rates = [self.settings_of(name).cycle_proxy for name in self.portfolios] + [self.stress and self.stress.rate]
        return {"reference_rate", *self.forecasts.targets, *(name for name in rates if isinstance(name, str))}

    @model_validator(mode="after")
    def _sections_agree(self, info: ValidationInfo) -> Self:
        """Given a list as its context, it puts all faults there and raises none."""
        faults = [
            *self._differences_name_files(),
            *self._settings_have_what_they_need(),
            *self._economy_names_series(),
            *self._scenarios_name_series(),
        ]
        if info.context is not None:
            info.context.extend(faults)
        elif faults:
            raise ValueError(faults[0])
        return self

    def _check_series(self, where: str, series: str) -> Iterator[str]:
        if series not in self.macro:
            yield (f"{where} names {shown(series)}, which is no series under `macro`. {suggest(series, self.macro)}")

    def _differences_name_files(self) -> Iterator[str]:
        from_files = [name for name, series in self.macro.items() if series.file]
        for name, series in self.macro.items():
            for leg in series.difference or []:
                if leg not in from_files:
                    yield (
                        f"macro.{name}.difference: {shown(leg)} is no series with a `file`. " + suggest(leg, from_files)
                    )

    def _settings_have_what_they_need(self) -> Iterator[str]:
        for name in self.portfolios:
            settings = self.settings_of(name)
            where = f"portfolio {shown(name)}"
            if settings.discount == "reference" and "reference_rate" not in self.macro:
                yield (
                    f"{where}: `discount: reference` needs a series `reference_rate` under `macro`. "
                    "Add it, or use `discount: contract`."
                )
            conditions = None if settings.current_conditions == "recent" else settings.current_conditions
            named = [("current_conditions", conditions), ("collateral_index", settings.collateral_index)]
            named.append(("cycle_proxy", settings.cycle_proxy))
            if "unemployment_series" in settings.model_fields_set:
                named.append(("unemployment_series", settings.unemployment_series))
            named += [
                (key, name) for key in ("macro_drivers", "projection_series") for name in getattr(settings, key) or ()
            ]
            for key, series in named:
                if isinstance(series, str):
                    yield from self._check_series(f"{where}: `{key}`", series)
            if settings.stage_2.notches and not settings.ratings:
                yield f"{where}: `stage_2.notches` needs `ratings`, listed from the best to the worst."
            if settings.input_floors and not (settings.exposure_class or self.portfolios[name].has("loans")):
                yield f"{where}: `input_floors` needs `exposure_class`, such as `mortgage`."

    def _economy_names_series(self) -> Iterator[str]:
        for series in (*self.forecasts.targets, *(self.forecasts.predictors or {})):
            yield from self._check_series("`forecasts`", series)
        if self.stress and self.stress.rate not in self.portfolios:
            yield from self._check_series("`stress.rate`", self.stress.rate)
        for series in self.stress.variables if self.stress else ():
            yield from self._check_series("`stress.variables`", series)

    def _scenarios_name_series(self) -> Iterator[str]:
        for name, scenario in self.scenarios.items():
            if name == "base" or name.startswith("shock_"):
                yield f"the scenario name {shown(name)} is reserved. Choose another."
            if not (scenario.has_path or any(portfolio.has("own_estimates") for portfolio in self.portfolios.values())):
                yield (
                    f"scenarios.{name}: give `file` or `values`, such as `{{unemployment: {{2025Q1: 9.5}}}}`; "
                    "or else `shipped`."
                )
            for key in ("values", "columns", "units", "splice"):
                named = getattr(scenario, key)
                for series in () if isinstance(named, bool) else named:
                    yield from self._check_series(f"scenarios.{name}.{key}", series)
        if (total := sum(scenario.weight for scenario in self.scenarios.values())) > 1 + 1e-9:
            yield f"the scenarios' weights sum to {total:g}. Lower them to 1 or less: the base takes the rest."
