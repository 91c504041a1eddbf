"""Settings as rows, so that users' names and values reach dbt as data and never as Jinja."""

from collections.abc import Iterable
from typing import Any

from warehouse.config.schema import Config
from warehouse.landing.flatten import flat_row


def settings_rows(config: Config) -> list[dict[str, Any]]:
    return [
        flat_row(config.settings_of(name))
        | {
            "portfolio": name,
            "portfolio_number": number,
            "format": portfolio.format,
            "payments": portfolio.payment_mode,
            "segment_by": portfolio.segment_by,
            "rate_unit": portfolio.units.get("interest_rate"),
            "requested_as_of": config.as_of,
            "has_loans": portfolio.has("loans"),
            "has_panel": portfolio.is_agency or portfolio.has("loan_months"),
            "is_register": portfolio.has("defaults"),
            "has_cash_flows": portfolio.has("cash_flows"),
        }
        for number, (name, portfolio) in enumerate(config.portfolios.items())
    ]


def exposure_class_rows(config: Config) -> list[dict[str, Any]]:
    """A null segment stands for the whole portfolio."""
    rows = []
    for name in config.portfolios:
        given = config.settings_of(name).exposure_class
        classes: Iterable[tuple[str | None, str]] = [(None, given)] if isinstance(given, str) else (given or {}).items()
        rows += [{"portfolio": name, "segment": segment, "exposure_class": kind} for segment, kind in classes]
    return rows


def economy_rows(config: Config) -> dict[str, list[dict[str, Any]]]:
    """The `stress` and `forecasts` sections."""
    forecasts, stress = config.forecasts, config.stress
    unnamed = dict.fromkeys(series for series in config.macro if series not in forecasts.targets)
    # Unless predictors are named, all other series are, transformed as for the stress test or else by their unit.
    predictors = (
        unnamed | (stress.variables if stress else {}) if forecasts.predictors is None else forecasts.predictors
    )
    rows: dict[str, list[dict[str, Any]]] = {
        "forecasts": [flat_row(forecasts)],
        "forecast_predictors": [{"variable": name, "transform": how} for name, how in predictors.items()],
    }
    if stress:
        fixed = {"is_portfolio": stress.rate not in config.macro, "seed": config.settings.seed}
        variables = enumerate(({stress.rate: "logit_diff"} | stress.variables).items())
        rows["stress"] = [flat_row(stress) | fixed]
        rows["stress_variables"] = [{"position": n, "variable": name, "transform": how} for n, (name, how) in variables]
        rows["stress_exclusions"] = [{"first_month": run.first, "last_month": run.last} for run in stress.exclude]
    return rows
