"""A user's program, written against the releases. It runs unchanged on their code and on today's.

Each function returns plain values. `tests/cases/released/remake` stores those that a release gives.
"""

import json
import sys
import tarfile
from dataclasses import astuple, fields
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml

CASES = Path(__file__).parents[1] / "cases"
CALLS = {}


def written_for(release):
    def register(function):
        CALLS[function.__name__] = (release, function)
        return function

    return register


def number_connection():
    from warehouse.reading.numbers import define_number_macros

    connection = duckdb.connect()
    define_number_macros(connection)
    return connection


def input_file(folder, name, text):
    from warehouse.reading.files import InputFile

    (folder / name).write_text(text)
    return InputFile(name, folder / name, "text")


@written_for("release_1")
def small_names(folder):
    from warehouse.config.base import ReadOptions, Unit
    from warehouse.dbt.project import seed_column
    from warehouse.input_tables import CLOSURES, InputColumn
    from warehouse.landing.land import LandingSummary
    from warehouse.reading.columns import Choices
    from warehouse.reading.dates import AmbiguousDatesError
    from warehouse.reading.records import plain_name
    from warehouse.simulator.economy import Economy

    column = InputColumn("kind", "code", True, False, ("cost",))
    return {
        "units": Unit.__args__,
        "severities": sorted(set(seed_column("messages", "severity")) & {"info", "warning"}),
        "closures": [code for code in ("repaid", "liquidated", "removed") if code in CLOSURES],
        "column": [column.is_required, column.may_be_blank, column.codes],
        "rows": LandingSummary(1, 2, 3).row_count,
        "rate_units": [Choices(ReadOptions(), {}, unit).rate_unit for unit in ("percent", None)],
        "error": str(AmbiguousDatesError("01/02/2020"))[:50],
        "name": plain_name(" Días de mora"),
        "slack": Economy(*np.array([[0.11], [100], [100], [0.01], [0.02]])).slack(0),
    }


@written_for("release_1")
def settings_as_rows(folder):
    from warehouse.config.loader import load_config
    from warehouse.landing.settings import exposure_class_rows, settings_rows

    (folder / "lgd.yml").write_text(
        """
portfolios:
  own: {format: tables, defaults: d.csv, cash_flows: c.csv, settings: {discount: 0.07, current_conditions: 0.02}}
  other: {format: tables, defaults: d.csv, cash_flows: c.csv}
settings:
  downturn_window: {from: 2008-01, to: 2010-06}
  input_floors: true
  exposure_class: {homes: mortgage}
"""
    )
    config = load_config(folder / "lgd.yml")
    keys = "portfolio portfolio_number is_register has_loans fixed_discount_rate current_conditions_shift"
    rows = settings_rows(config)
    return [
        [[row[key] for key in (*keys.split(), "downturn_from", "downturn_to")] for row in rows],
        rows[0]["discount"],
        exposure_class_rows(config),
    ]


@written_for("release_1")
def landing_a_file(folder):
    from warehouse.config.portfolios import Portfolio
    from warehouse.errors import LgdError
    from warehouse.landing.tables import land_table

    portfolio = Portfolio(format="tables", defaults="d.csv", cash_flows="c.csv")
    text, connection = 'loan_id;default_date;ead\nA;31/01/2020;"1.234,50"\nB;15/03/2020;7,25\n', number_connection()

    def land(name, text):
        file = input_file(folder, name, text)
        return land_table("own", portfolio, "defaults", connection, file, folder, folder / f"{name}.parquet")

    [landed] = land("good.csv", text)
    with pytest.raises(LgdError, match="line 4"):
        land("bad.csv", text + "C;15/03/2020;much\n")
    query = "select portfolio, loan_id, default_date, ead, outcome from read_parquet(?)"
    return [landed.table, landed.row_count, connection.execute(query, [str(landed.parquet)]).fetchall()]


@written_for("release_1")
def reading_text(folder):
    from warehouse.config.base import ReadOptions
    from warehouse.input_tables import InputColumn
    from warehouse.reading.columns import Choices, plan_fields
    from warehouse.reading.header import HeaderFinder
    from warehouse.reading.numbers import NumberEvidence
    from warehouse.reading.plain import plain_table, rows_by_delimiters
    from warehouse.reading.table import csv_relation, read_table

    connection = number_connection()
    file = input_file(folder, "d.csv", "loan_id,default_date,ead\nA,2020-01-31,10.5\nB,2020-02-29,\n")

    def rows(relation):
        return connection.execute(f"from {relation}").fetchall()

    def read(raw):
        choices = Choices(ReadOptions(), {}, None)
        planned, [field] = plan_fields(connection, raw, {InputColumn("ead", "amount"): 2}, {}, choices)
        amounts = rows(f"(select {field.checked} from {planned.relation})")
        return [rows(plain_table(raw, {"c2": "double"}).relation), rows_by_delimiters(raw), amounts]

    cells = "(values ('1,5'), ('2,25'), ('1.234'), ('n/a')) as cells(x)"
    [(evidence,)] = connection.execute(f"select {NumberEvidence.sql('x')} from {cells}").fetchall()
    names = ["a", "b", "c"]
    return [
        read_table(connection, file, ReadOptions(), HeaderFinder("defaults", {}), folder, read),
        rows(csv_relation(file.path, ",", 1, names, types={"b": "date"})),
        rows(csv_relation(file.path, ",", 1, names, None)),
        astuple(NumberEvidence.from_row(evidence))[:5],
        NumberEvidence(1, 3, 0, None, []).mark,
    ]


@written_for("release_1")
def reading_a_workbook(folder):
    from warehouse.reading.files import unpack
    from warehouse.reading.records import sheet_records

    with pd.ExcelWriter(folder / "book.xlsx") as writer:
        for name in ("Notes", "Datos"):
            pd.DataFrame({"id": [name, "b"], "amount": [1, 2.5]}).to_excel(writer, sheet_name=name, index=False)
    [file] = unpack("book.xlsx", folder / "book.xlsx", folder, None)
    return [sheet_records(file, "datos"), list(sheet_records(file, None))]


@written_for("release_1")
def reading_series(folder):
    from warehouse.config.base import ReadOptions
    from warehouse.reading.records import Record
    from warehouse.reading.series import SeriesTable, open_series, read_observations

    connection, options = number_connection(), ReadOptions()
    file = input_file(folder, "s.csv", "date,jobless,gdp\n2020-01-01,5.5,100\n2020-02-01,,101\n2020-03-01,6.5,99\n")
    rows = [Record(2, ["7.5", "2021-01-01"]), Record(3, ["8.5", "2021-02-01"])]
    opened, own = open_series(connection, file, options), SeriesTable("own", [Record(1, ["u", "day"])], rows, 1, ",")
    found = [
        [table.rows, table.date_place, place, table.names(place)]
        + [astuple(seen) for seen in read_observations(connection, table, place=place, options=options)]
        for table in (opened, own)
        for place in table.value_places()
    ]
    gdp = opened.find("gdp")
    return [found, opened.names(gdp), [seen.value for seen in read_observations(connection, opened, gdp, options)]]


@written_for("release_1")
def writing_a_bank(folder):
    from warehouse.simulator import Bank
    from warehouse.simulator.writers import write_tables

    entry = write_tables(Bank(loans=20, years=3), folder / "bank", "parquet")
    return [entry, len(pd.read_parquet(folder / "bank" / "loans_0001.parquet"))]


@written_for("release_1")
def scenario_links(folder):
    from models_py.forecasting.run import scenario_responses
    from models_py.scenario_links import link_scenarios

    rng, periods = np.random.default_rng(0), pd.date_range("2000-01-01", periods=144, freq="MS")
    jobless = pd.Series(0.07 + 0.02 * np.sin(np.arange(144) / 15), periods)
    logit = -4 + 20 * jobless.rolling(12, min_periods=1).mean() + rng.normal(0, 0.02, 144)
    keys = {"portfolio": "own", "segment": "homes"}
    monthly = pd.DataFrame({"period": periods, "period_months": 1}, periods)
    targets = monthly.assign(logit=logit, series="rate", family="own", is_total=True, **keys)
    predictors = monthly.assign(variable="jobless", condition=jobless, change=jobless.diff())
    losses = monthly.assign(lgd=0.5 + logit / 20, **keys).iloc[::12]
    paths = pd.DataFrame({"step": range(1, 25), "departure": np.linspace(0, 0.03, 24)})
    paths = paths.assign(portfolio="own", scenario="adverse", variable="jobless")
    [(_, response, _, impact)] = scenario_responses(logit, predictors, paths, 12, True)
    outputs = link_scenarios(targets, losses, predictors, paths)
    rows = [json.loads(row) for name, row in outputs.as_table().to_numpy() if name.endswith("shifts")]
    return [astuple(response), impact[-1], rows, {"roughly": outputs["base"]["logit"]}]


@written_for("release_1")
def training_networks(folder):
    from models_py.network.training import train_with_adam

    rng = np.random.default_rng(0)
    x, y, slopes = rng.normal(size=(1, 8, 3)), rng.uniform(0.2, 0.8, (1, 8, 2)), np.full((1, 1, 1), 0.1)
    by_place = train_with_adam("A", slopes, x, y, np.ones_like(y), 1)
    by_name = train_with_adam("B", slopes, x, y=y, weights=np.ones_like(y), seed=1)
    return [by_place.predict(x)[0, :2], by_name.predict(x)[0, :2], len(by_name.weights)]


@written_for("release_1")
def fitting_lgd_models(folder):
    from models_py.survival.run import fit_portfolios

    rng, ids = np.random.default_rng(0), np.arange(300)
    risk = rng.normal(size=len(ids))
    is_cured, is_closed = risk + rng.normal(0, 0.5, len(ids)) < 0, ids % 10 > 0
    lgd, age = np.where(is_cured, 0.02, rng.uniform(0.5, 0.7, len(ids))), np.where(is_cured, 4, 10) + ids % 3
    episodes = pd.DataFrame({"episode_id": ids, "loan_id": ids, "fold": ids % 5, "is_closed": is_closed}).assign(
        portfolio="own",
        design="by_loan",
        split=np.where(ids % 7, "train", "test"),
        segment="homes",
        entity="bank",
        is_mature=is_closed,
        outcome=np.where(is_closed, np.where(is_cured, "cured", "liquidated"), "open"),
        age=np.where(is_closed, age, 2),
        discount_rate=0.0,
        lgd=np.where(is_closed, lgd, np.nan),
    )
    keys = pd.DataFrame({"episode_id": ids, "design": "by_loan"})
    recovered, lost = (
        keys.assign(month=age, is_event=True, weight=1 - lgd),
        keys.assign(month=18, is_event=False, weight=lgd),
    )
    options = {"rules": "eba", "tuning": "quick", "horizon_strategy": "global", "logit_threshold": 0.25, "seed": 0}
    outputs = fit_portfolios(
        pd.DataFrame([options | {"portfolio": "own", "max_workout_months": 18, "forest_trees": 5}]),
        episodes,
        keys.assign(driver="risk", value=None, numeric_value=risk),
        pd.concat([recovered[is_closed], lost[is_closed]]),
        keys.assign(month=0, residual_lgd=lgd),
    )
    now = outputs["residuals_now"].groupby("model")["lgd"]
    return [
        outputs["coefficients"].query("model == 'ols'")["coefficient"],
        now.count().to_dict(),
        {"roughly": now.mean()["multistate"]},
    ]


@written_for("release_2")
def publishing_by_hand(folder):
    """The earlier of a workspace's two runs is published again, with one mart's history changed."""
    from warehouse.config.loader import load_config
    from warehouse.publishing.copying import copy_table, table_names
    from warehouse.publishing.history import record_month
    from warehouse.publishing.staging import staged_warehouse
    from warehouse.workspace import Workspace

    with tarfile.open(CASES / "release_1/workspace.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    workspace = Workspace.open(folder / "workspace")
    with duckdb.connect(workspace.published_database, read_only=True) as connection:
        [(earlier,)] = connection.execute("select run_id from marts.runs where not is_current").fetchall()
    source = folder / "source.duckdb"
    source.write_bytes(workspace.kept_run(earlier).read_bytes())
    with duckdb.connect(source) as connection:
        connection.execute("update marts.runs set run_id = 'by_hand'")
        connection.execute("update marts.defaulted_totals set expected_loss = 2 * expected_loss")
    with staged_warehouse(workspace, load_config(workspace.config_file), source) as connection:
        for mart in table_names(connection, "source", "marts"):
            copy_table(connection, ("source", "marts", mart), ("staged", "marts", mart))
        record_month(connection, ["portfolios", "defaulted_totals"])
    queries = (
        "select run_id, as_of_month from marts.runs where is_current",
        "select expected_loss from marts.defaulted_totals where segment = '(all)'",
        "select as_of_month, run_id, expected_loss from history.defaulted_totals where segment = '(all)' order by all",
        "select distinct as_of_month, run_id from history.long_run_lgd order by all",
    )
    with duckdb.connect(workspace.published_database, read_only=True) as connection:
        return [connection.execute(query).fetchall() for query in queries]


def frame(name):
    """One of those that the second release gave its projection, for a small simulated bank."""
    table = pq.read_table(CASES / "released" / "projection" / f"{name}.parquet")
    return table.to_pandas(types_mapper=lambda kind: pd.ArrowDtype(kind) if pa.types.is_map(kind) else None)


@written_for("release_2")
def projecting(folder):
    from models_py.projection.fitting import Inputs
    from models_py.projection.run import project_portfolios

    inputs = Inputs(*(frame(table.name) for table in fields(Inputs)))
    paths = pd.DataFrame({"path_number": [0, 1], "series": "unemployment", "step": 12, "change": [0, 0.02]})
    outputs = project_portfolios(frame("settings"), inputs, frame("macro"), paths, {})
    totals = [
        outputs["loans"].groupby("scenario")[["pd_12m", "ecl_12m", "ecl_lifetime"]].sum().to_dict(),
        outputs["defaulted"].groupby("scenario")["lgd"].sum().to_dict(),
        outputs["backtests"].groupby("horizon_months")[["defaults", "loss", "survivors"]].sum().to_dict(),
        outputs["simulated"]
        .query("is_performing and horizon_months == 24")
        .groupby("path_number")["loss"]
        .sum()
        .to_dict(),
    ]
    names = ("loans", "yearly", "backtests", "defaulted", "simulated", "links", "economy", "parameters")
    return [{name: len(outputs[name]) for name in names}, {"broadly": totals}]


@written_for("release_2")
def projecting_step_by_step(folder):
    from models_py.projection import approved, engine, fitting
    from models_py.projection.economy import RATE_HALF_LIFE
    from models_py.projection.transitions import fit_chains

    inputs = fitting.Inputs(*(frame(table.name) for table in fields(fitting.Inputs))).of("own")
    [setting], macro = frame("settings").to_dict("records"), frame("macro")
    origin = int(inputs.origins["origin_number"].max())
    saved = approved.as_json(fitting.fit(inputs, macro, [], setting, origin))
    fitted = approved.from_json(saved, inputs, macro, origin)
    with pytest.raises(approved.MisfitError):
        approved.from_json(None, inputs, macro, origin)
    loans = dict(fitting.by_segment(inputs.loans.query("origin_number == @origin")))["consumer"]
    projected, expected = engine.project_in_chunks(loans, fitted.models["consumer"], fitted.base, 2)
    chains = fit_chains(inputs.periods, [], fitted.base, ["consumer"], 1)
    return [
        [engine.LONGEST_LIFE, fitting.WORKOUT_MONTHS, RATE_HALF_LIFE, engine.life_of(loans).sum()],
        [state.bucket for state in chains["consumer"].states],
        {"broadly": [projected.yearly[:5, 0].sum(axis=1), np.nansum(expected)]},
    ]


@written_for("release_2")
def drafting_and_reusing(folder):
    from warehouse.calibration import contents
    from warehouse.config.macro import SeriesFile
    from warehouse.inspection.macro import series_lines
    from warehouse.landing.reuse import record_built, take_built
    from warehouse.publishing.history import KEPT
    from warehouse.reading.series import open_series
    from warehouse.spark.driver import RESULTS
    from warehouse.workspace import Workspace

    connection, taken = number_connection(), set()
    file = input_file(folder, "s.csv", "date,unemployment\n2020-01-01,5.5\n2020-02-01,6\n2020-03-01,6.5\n")
    lines = series_lines(connection, {"file": "s.csv"}, open_series(connection, file, SeriesFile()), taken)
    workspace = Workspace(folder)
    workspace.build_database.parent.mkdir()
    workspace.build_database.touch()
    record_built(workspace, "inputs")
    return [
        [yaml.safe_load("\n".join(lines)), sorted(taken)],
        [take_built(workspace, "inputs"), take_built(workspace, "inputs")],
        [sorted(contents.PARAMETERS["in_default"]), sorted(contents.EVIDENCE["in_default"]), contents.MODEL_OF_PART],
        [
            name in names
            for names in (contents.BINDING_SETTINGS, contents.FREE_SETTINGS)
            for name in ("rules", "standard")
        ],
        ["ecl_totals" in KEPT, "int_episodes" in RESULTS],
    ]


def as_json(value):
    return json.dumps(value, default=lambda own: own.tolist() if hasattr(own, "tolist") else str(own))


if __name__ == "__main__":
    lines = []
    for name, (release, call) in CALLS.items():
        if release == sys.argv[1]:
            with TemporaryDirectory() as scratch:
                lines.append(f'"{name}": {as_json(call(Path(scratch)))}')
    print("{\n" + ",\n".join(lines) + "\n}")
