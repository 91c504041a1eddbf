"""Score loans that are not on the book: the monthly build under a calibration, on a tape of those loans alone."""

import csv
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from warehouse.build import Build
from warehouse.calibration.approved import Calibration
from warehouse.config.loader import load_config
from warehouse.config.portfolios import Portfolio
from warehouse.config.schema import Config
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.core.parts import PART_OF_MODEL, resolve_parts
from warehouse.errors import LgdError, shown, suggest
from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

_FREQUENCIES = {"1": "monthly", "3": "quarterly", "6": "half_yearly", "12": "annual"}
_SCORES = """
    select risks.* exclude (portfolio), coalesce(weights.weight, 0) as weight
    from marts.loan_risks as risks left join work.int_scenario_weights as weights using (portfolio, scenario)
    order by loan_id, scenario
"""


def score(
    workspace: Workspace, loans: pd.DataFrame, calibration: str | None, portfolio: str | None, as_of: date | None
) -> pd.DataFrame:
    config = load_config(workspace.config_file)
    config = config.model_copy(update={"calibration": calibration or config.calibration})
    if (approved := Calibration.open(workspace, config)) is None:
        raise LgdError("Scoring needs a calibration. Approve a run, and name it here or in lgd.yml.")
    if portfolio is None and len(config.portfolios) == 1:
        [portfolio] = config.portfolios
    if portfolio is None or portfolio not in config.portfolios:
        raise LgdError(f"Name the portfolio whose models apply. {suggest(str(portfolio), config.portfolios)}")
    if lacking := {"loan_id", "balance"} - set(loans.columns):
        raise LgdError(f"The loans to score lack the column {shown(min(lacking))}. Add it.")

    month = as_of or _published_month(workspace, portfolio)
    with TemporaryDirectory() as folder:
        aside = Workspace(Path(folder), files_root=workspace.root)
        tape = _tape_config(
            config, approved, portfolio, _write_tape(loans, month, aside.root, config, portfolio), month
        )
        parts = resolve_parts(["projection", *(PART_OF_MODEL[model] for model in tape.provision_models)])
        with aside.locked():
            run = Build(aside, tape, parts, calibration=replace(approved, config=tape))
            run.land()
            run.transform(["+loan_risks", "+int_scenario_weights"])
            run.raise_objections()
        with run.connect() as connection:
            return connection.execute(_SCORES).df()


def _published_month(workspace: Workspace, portfolio: str) -> date:
    with open_published(workspace.published_database) as connection:
        query = "select max(as_of_month) from marts.portfolios where portfolio = ?"
        [(month,)] = connection.execute(query, [portfolio]).fetchall()
    if month is None:
        raise LgdError(f"The portfolio {shown(portfolio)} has no published month. Give `as_of`.")
    return month


def _write_tape(loans: pd.DataFrame, month: date, folder: Path, config: Config, portfolio: str) -> dict[str, str]:
    """A loan is new, and up to date, unless its row says otherwise."""
    usual: dict[str, Any] = {"origination_date": month, "days_past_due": 0, "is_default": False}
    rows = loans.assign(**{name: value for name, value in usual.items() if name not in loans}, month=month)
    # `collateral_value` is that at origination, as in `loans`. `current_ltv` can give today's.
    monthly = [column.name for column in INPUT_TABLES["loan_months"] if column.name != "collateral_value"]
    monthly += config.settings_of(portfolio).monthly_drivers
    tables = {"loans": rows, "loan_months": rows[[name for name in dict.fromkeys(monthly) if name in rows]]}
    for table, frame in tables.items():
        frame.to_parquet(folder / f"{table}.parquet", index=False)
    return {table: str(folder / f"{table}.parquet") for table in tables}


def _tape_config(config: Config, approved: Calibration, name: str, files: dict[str, str], month: date) -> Config:
    """One month cannot show the panel's conventions, so they are taken from the calibration."""
    with (approved.folder / "conventions.csv").open(encoding="utf-8", newline="") as file:
        [seen] = [row for row in csv.DictReader(file) if row["portfolio"].removeprefix("'") == name]
    own, basis = config.portfolios[name], seen["default_basis"]
    conventions = {"frequency": _FREQUENCIES[seen["step_months"]], "default_by": None if basis == "register" else basis}
    tape = Portfolio.model_validate({"format": "tables", **files}).model_copy(
        update={
            "segment_by": own.segment_by,
            "settings": config.settings_of(name).model_copy(update=conventions),
            "own_estimates": own.own_estimates,
            "columns": {table: names for table, names in own.columns.items() if table == "own_estimates"},
            "units": {key: unit for key, unit in own.units.items() if key in ("pd", "lgd")},
        }
    )
    return config.model_copy(update={"portfolios": {name: tape}, "as_of": month, "overrides": None, "databases": {}})
