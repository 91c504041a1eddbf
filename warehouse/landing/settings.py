"""Settings as rows, so that users' names and values reach dbt as data and never as Jinja."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from warehouse.config.operation import Gate
from warehouse.config.schema import Config
from warehouse.core.catalogue import catalogue_rows
from warehouse.core.names import plain_name
from warehouse.errors import LgdError, shown
from warehouse.landing.flatten import flat_row


def _settings_rows(config: Config) -> list[dict[str, Any]]:
    return [
        flat_row(config.settings_of(name))
        | {
            "portfolio": name,
            "portfolio_number": number,
            "format": portfolio.format,
            "payments": portfolio.payment_mode,
            "segment_by": portfolio.segment_by,
            "rate_unit": portfolio.units.get("interest_rate"),
            "ltv_unit": portfolio.units.get("current_ltv"),
            "calibration": config.calibration,
            "requested_as_of": config.as_of,
            "has_loans": portfolio.has("loans"),
            "has_panel": portfolio.is_agency or portfolio.has("loan_months"),
            "is_register": portfolio.has("defaults"),
            "has_control_totals": portfolio.has("control_totals"),
            "is_ledger_cut": False,
            "has_cash_flows": portfolio.has("cash_flows"),
            "has_arrears_in_months": portfolio.is_agency or portfolio.units.get("days_past_due") == "months",
            "has_ratings": bool(config.settings_of(name).ratings),
            "names_provision_model": "provision_model" in config.settings_of(name).model_fields_set,
        }
        for number, (name, portfolio) in enumerate(config.portfolios.items())
    ]


def _by_segment(given: Any) -> Iterable[tuple[str | None, Any]]:
    """A null segment stands for the whole portfolio."""
    return given.items() if isinstance(given, dict) else [(None, given)] if given else []


def private_columns(config: Config) -> list[str]:
    """`publish.private_columns` as `loans` names them. A heading that `columns` maps stands for our column."""
    portfolios, names = config.portfolios.values(), []
    mapped = [pair for portfolio in portfolios for pair in portfolio.columns.get("loans", {}).items()]
    needed = {"loan_id", "entity", "segment", *(plain_name(own.segment_by) for own in portfolios if own.segment_by)}
    for given in config.publish.private_columns:
        found = [ours for ours, theirs in mapped if plain_name(theirs) == plain_name(given)] or [plain_name(given)]
        if needed & set(found):
            raise LgdError(
                f"lgd.yml, publish.private_columns: {shown(given)} identifies or groups the loans in every table, so "
                "it cannot be kept out. Take it off the list, and put codes in its place in your files."
            )
        names += found
    return names


def _loan_column_rules(config: Config) -> list[dict[str, Any]]:
    units = [pair for portfolio in config.portfolios.values() for pair in portfolio.units.items()]
    rules = {"private": private_columns(config), "category": [plain_name(n) for n, unit in units if unit == "category"]}
    return [{"column_name": name, "rule": rule} for rule, names in rules.items() for name in names]


def portfolio_rows(config: Config) -> dict[str, list[dict[str, Any]]]:
    """Each portfolio's settings, and those of them that need a table of their own."""
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list, settings=_settings_rows(config))
    rows["drift"], rows["gate"] = [flat_row(config.drift)], [flat_row(config.gate or Gate())]
    rows["accounting"] = [flat_row(config.accounts) | {"financial_year_end": config.financial_year_end}]
    rows["loan_column_rules"], rows["catalogue"] = _loan_column_rules(config), catalogue_rows()
    for name in config.portfolios:
        settings = config.settings_of(name)
        for segment, kind in _by_segment(settings.exposure_class):
            rows["exposure_classes"].append({"portfolio": name, "segment": segment, "exposure_class": kind})
        for segment, windows in _by_segment(settings.downturn_window):
            rows["downturn_windows"] += [
                {"portfolio": name, "segment": segment, "first_month": window.first, "last_month": window.last}
                for window in (windows if isinstance(windows, list) else [windows])
            ]
        rows["excluded_periods"] += [
            {"portfolio": name, "first_month": run.first, "last_month": run.last} for run in settings.exclude_periods
        ]
        rows["grade_drivers"] += [
            {"portfolio": name, "position": n, "driver": driver, "cuts": None if cuts == "auto" else cuts}
            for n, (driver, cuts) in enumerate(settings.grade_by.items())
        ]
    return rows


def economy_rows(config: Config) -> dict[str, list[dict[str, Any]]]:
    """The `stress` and `forecasts` sections, and the scenarios' weights."""
    forecasts, stress = config.forecasts, config.stress
    unnamed = dict.fromkeys(series for series in config.macro if series not in forecasts.targets)
    # Unless predictors are named, all other series are, transformed as for the stress test or else by their unit.
    predictors = (
        unnamed | (stress.variables if stress else {}) if forecasts.predictors is None else forecasts.predictors
    )
    rows: dict[str, list[dict[str, Any]]] = {
        "scenario_weights": [{"scenario": name, "weight": own.weight} for name, own in config.scenarios.items()],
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
