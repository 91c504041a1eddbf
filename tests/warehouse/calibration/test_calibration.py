"""Approve a month, apply it to later ones, and replace it."""

import json
import shutil
import signal
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest

from tests.support.calibrations import (
    A_YEAR_LATER,
    APPROVED_AT,
    PARAMETER_MARTS,
    banks_workspace,
    configure,
    real_drift,
)
from tests.support.guides import COOKBOOK_ON_JUDGEMENTS
from tests.support.monthly import fingerprint, run_python
from tests.support.workspaces import Marts, assert_same, needs_shared
from warehouse.build import build
from warehouse.calibration import files
from warehouse.calibration.approve import approve
from warehouse.calibration.approved import Calibration
from warehouse.cli import main
from warehouse.config.loader import load_config
from warehouse.core.declared import models_with
from warehouse.errors import LgdError
from warehouse.report.page import write_report
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

PARTS = ["projection", "survival"]
CRISIS, CALM = "crisis 1", "calm 1"
STEPS = {
    "expected_loss_movement": ("opening_expected_loss", "closing_expected_loss"),
    "ecl_movement": ("opening_ecl", "closing_ecl"),
}


def copied(workspace, folder):
    return Workspace.open(shutil.copytree(workspace.root, folder / "bank", ignore=shutil.ignore_patterns("runs")))


@pytest.fixture(scope="module")
def approved(tmp_path_factory):
    """The run that was approved is still the published one."""
    workspace = banks_workspace(tmp_path_factory.mktemp("approved"), [1], 12_000, forest_trees=5, max_curve_episodes=2)
    configure(workspace, lambda config: config["portfolios"][CRISIS]["settings"].update(provision_model="multistate"))
    configure(workspace, lambda config: config["portfolios"][CALM]["settings"].update(min_model_episodes=10**6))
    build(workspace, APPROVED_AT, PARTS)
    assert main(["approve", "-w", str(workspace.root), "2010", "--by", "The committee", "--note", "Item 4"]) == 0
    configure(workspace, lambda config: config.update(calibration="2010"))
    return workspace


@pytest.fixture(scope="module")
def a_year_later(approved, tmp_path_factory):
    """With a wider margin in lgd.yml, and two overrides."""
    workspace = copied(approved, tmp_path_factory.mktemp("later"))
    loan = Marts(approved).sql("from defaulted_exposures where portfolio = ? and segment = 'mortgage'", CALM)
    rows = [{"loan_id": name, "elbe": 0.9, "expiry": "2012-01-31"} for name in loan["loan_id"]]
    rows += [{"segment": "consumer", "elbe": 0.5, "lgd_in_default": 0.75, "expiry": "2012-06-30"}]
    rows += [{"segment": "business", "elbe": 0.1, "expiry": "2011-12-31"}]
    judged = pd.DataFrame(rows).assign(portfolio=CALM, reason="=Valued <b>anew</b>, it's {{ low }}", author="Workouts")
    judged.to_csv(workspace.root / "overrides.csv", index=False)
    configure(workspace, lambda config: config.update(overrides="overrides.csv"))
    configure(workspace, lambda config: config["settings"].update(margin_b=0.01))
    build(workspace, A_YEAR_LATER, PARTS)
    return Marts(workspace)


def test_the_files_are_plain_and_name_their_source(approved):
    folder, marts = approved.calibrations / "2010", Marts(approved)
    assert {path.suffix for path in folder.glob("[!.]*")} == {".csv", ".json"}
    manifest, run = json.loads((folder / "calibration.json").read_text()), marts.one("runs", is_current=True)
    assert (manifest["approved_by"], manifest["note"], manifest["as_of_month"]) == (
        "The committee",
        "Item 4",
        "2011-01",
    )
    assert (manifest["run_id"], manifest["input_hashes"]) == (run["run_id"], json.loads(run["input_hashes"]))
    assert manifest["settings"][CALM]["default_days_past_due"] == 90
    kept = pd.read_csv(folder / "long_run_lgd.csv")
    np.testing.assert_allclose(kept["final_lgd"], marts("long_run_lgd")["final_lgd"], rtol=1e-14)


def test_in_its_own_month_it_gives_the_approved_runs_figures(approved, tmp_path):
    workspace = copied(approved, tmp_path)
    shutil.rmtree(workspace.private)
    build(workspace, APPROVED_AT, PARTS)
    before, after = Marts(approved), Marts(workspace)
    assert "multistate" in set(after("defaulted_exposures")["elbe_source"])
    names = before.sql("select table_name from duckdb_tables() where schema_name = 'marts'")["table_name"]
    compared = 0
    for mart in set(names) - {"runs", "data_quality", "calibration_drift"}:
        # No forest is kept.
        query = f"select columns(lambda name: name <> 'formula_residual_lgd') from {mart} order by all"
        pd.testing.assert_frame_equal(before.sql(query), after.sql(query), rtol=1e-12, atol=1e-12, obj=mart)
        compared += not before.sql(query).empty
    assert compared > 40
    assert after("calibration_drift")["change"].abs().max() < 1e-6


def test_a_year_later_no_parameter_has_moved(approved, a_year_later):
    for mart in PARAMETER_MARTS:
        query = f"from history.{mart} select * exclude (as_of_month, run_id, calibration) where as_of_month = ?"
        assert_same(
            *(a_year_later.sql(f"{query} order by all", month) for month in (APPROVED_AT, A_YEAR_LATER)), tolerance=0
        )
    for mart in STEPS:
        assert a_year_later(mart)["changed_parameters"].abs().max(skipna=False) < 1e-6
        assert a_year_later(mart)["changed_calibration"].abs().max(skipna=False) < 1e-6
    assert "margin_b" in a_year_later.findings(CALM).loc["setting_waits", "examples"]
    assert a_year_later.one("ecl_movement", portfolio=CRISIS, segment="(all)")["changed_risk"] > 0


def test_each_loan_takes_the_figure_in_the_approved_file(a_year_later):
    curves = pd.read_csv(a_year_later.workspace.calibrations / "2010" / "in_default_curves_by_grade.csv")
    loans = a_year_later("defaulted_exposures").query("portfolio == @CALM")
    both = loans.merge(curves, on=["portfolio", "segment", "grade", "months_in_default"], suffixes=("", "_kept"))
    assert len(both) == len(loans) > 50
    np.testing.assert_allclose(both["model_elbe"], both["elbe_kept"], rtol=1e-12)
    np.testing.assert_allclose(both["model_lgd_in_default"], both["lgd_in_default_kept"], rtol=1e-12)


def test_the_run_the_history_and_the_report_name_it(a_year_later):
    run = a_year_later.one("runs", is_current=True)
    manifest = json.loads((a_year_later.workspace.calibrations / "2010" / "calibration.json").read_text())
    assert (run["calibration"], run["calibration_checksum"]) == ("2010", manifest["checksum"])
    named = a_year_later.sql("select distinct as_of_month, calibration from history.ecl_totals order by 1")
    assert list(named["calibration"].fillna("none")) == ["none", "2010"]
    page = write_report(a_year_later.workspace).read_text()
    assert "It applies the calibration 2010." in page
    assert "<b>anew</b>" not in page


def test_a_crisis_raises_the_drift_warning_and_a_calm_year_does_not(a_year_later):
    assert a_year_later.findings(CRISIS).loc["calibration_drift", "severity"] == "warning"
    assert not {"calibration_drift", "calibration_due"} & set(a_year_later.findings(CALM).index)


@needs_shared
def test_real_mortgages_losses_drift_upwards_in_2008(tmp_path):
    """The simulated crisis warns by its default rate alone, so it cannot show that the estimates are heard."""
    drift = real_drift(tmp_path).loc[["long_run_lgd", "final_lgd", "elbe", "lgd_in_default", "expected_loss"]]
    assert list(drift["has_drifted"]) == [True] * 5
    assert (drift["change"] > 0).all()


def test_the_stability_index_equals_one_worked_from_the_loans(approved, a_year_later):
    then, now = (
        marts("defaulted_exposures", portfolio=CRISIS)["grade"].value_counts(normalize=True)
        for marts in (Marts(approved), a_year_later)
    )
    found = a_year_later.one("calibration_drift", portfolio=CRISIS, segment="(all)", measure="mix_by_grade")
    assert set(then.index) == set(now.index)
    assert found["today"] == pytest.approx(((now - then) * np.log(now / then)).sum())


def test_overrides_replace_the_figure_and_keep_the_models_beside_it(a_year_later):
    loans = a_year_later("defaulted_exposures", portfolio=CALM)
    by_loan, by_segment = (
        loans.query("segment == 'mortgage' and elbe_source == 'override'"),
        loans.query("segment == 'consumer'"),
    )
    assert len(by_loan) > 5 < len(by_segment)
    assert set(by_loan["elbe"]) == {0.9}
    assert set(by_loan["override_reason"]) == {"=Valued <b>anew</b>, it's {{ low }}"}
    np.testing.assert_allclose(by_loan["expected_loss"], 0.9 * by_loan["balance"])
    # Paragraph 192: the add-on stays.
    np.testing.assert_allclose(by_loan["lgd_in_default"] - 0.9, by_loan["model_lgd_in_default"] - by_loan["model_elbe"])
    np.testing.assert_allclose(by_segment["rwa"], 12.5 * 0.25 * by_segment["balance"])
    rest = loans.drop([*by_loan.index, *by_segment.index])
    assert (rest["elbe"] == rest["model_elbe"]).all()
    assert rest["override_reason"].isna().all()
    findings = a_year_later.findings(CALM)
    assert findings.loc["override_expired", "examples"].endswith(": business")
    assert findings.loc["overridden", "affected"] == len(by_loan) + len(by_segment)
    assert findings.loc["override_unused", "affected"] == len(
        pd.read_csv(a_year_later.workspace.root / "overrides.csv")
    ) - 2 - len(by_loan)

    # A judgement is booked as given, so in the ECL it takes the place of a model figure on another basis.
    judged = loans[loans["elbe_source"] == "override"]
    modelled = (
        a_year_later("expected_credit_losses", portfolio=CALM).set_index("loan_id").loc[judged["loan_id"], "model_ecl"]
    )
    replaced = {"expected_loss_movement": judged["model_elbe"] @ judged["balance"], "ecl_movement": modelled.sum()}
    for mart, model in replaced.items():
        added = judged["elbe"] @ judged["balance"] - model
        assert a_year_later.one(mart, portfolio=CALM, segment="(all)")["overrides"] == pytest.approx(added)


@pytest.mark.parametrize("query", COOKBOOK_ON_JUDGEMENTS)
def test_the_cookbooks_queries_answer(a_year_later, query):
    assert len(a_year_later.sql(query)) > 0


def assert_steps_sum(marts):
    for mart, (_, closing) in STEPS.items():
        rows = marts(mart).select_dtypes("float")
        np.testing.assert_allclose(rows.drop(columns=closing).sum(axis=1, skipna=False), rows[closing], equal_nan=False)


def test_the_steps_sum_to_the_closing_figure(a_year_later):
    assert_steps_sum(a_year_later)


def test_new_estimates_are_those_that_drift_showed_and_their_effect_is_a_line_of_its_own(a_year_later, tmp_path):
    workspace = copied(a_year_later.workspace, tmp_path)
    configure(workspace, lambda config: [config.pop(key) for key in ("calibration", "overrides")])
    configure(workspace, lambda config: config["portfolios"][CRISIS]["settings"].pop("provision_model"))
    configure(workspace, lambda config: config["portfolios"].pop(CALM))
    build(workspace, A_YEAR_LATER, ["projection"])
    marts, keys = Marts(workspace), {"portfolio": CRISIS, "segment": "(all)"}
    assert_steps_sum(marts)
    for mart in STEPS:
        assert marts.one(mart, **keys)["changed_calibration"] == 0
        assert abs(marts.one(mart, **keys)["changed_parameters"]) > 1000
    drift = a_year_later("calibration_drift", **keys).set_index("measure")["today"]
    # The cuts of `auto` are the calibration's in the drift, and are now found anew.
    assert drift["final_lgd"] == pytest.approx(marts.one("long_run_lgd", **keys)["final_lgd"], abs=0.005)
    for figure in ("expected_loss", "rwa"):
        assert drift[figure] == pytest.approx(marts.one("defaulted_totals", **keys)[figure], rel=0.05)


def test_a_new_segment_or_grade_and_rival_overrides_stop_the_build(approved, tmp_path):
    workspace = copied(approved, tmp_path)
    defaulted = Marts(approved).sql("from defaulted_exposures where portfolio = ? and grade not like '%unknown'", CALM)
    first, second = defaulted.query("segment == 'mortgage'")["loan_id"][:2]
    path = workspace.root / CALM / "loans_0001.parquet"
    loans = pd.read_parquet(path).set_index("loan_id")
    loans.loc[first, "segment"] = "boats"
    loans.loc[second, "segment"] = "consumer"
    loans.reset_index().to_parquet(path)
    rival = f"{CALM},consumer,0.5,Why,Who,2030-01"
    (workspace.root / "rivals.csv").write_text(f"portfolio,segment,elbe,reason,author,expiry\n{rival}\n{rival}\n")
    configure(workspace, lambda config: config.update(overrides="rivals.csv"))
    before = fingerprint(workspace.root)
    with pytest.raises(LgdError) as refusal:
        build(workspace, APPROVED_AT, PARTS, force=True)
    assert "the segment `boats` is new" in str(refusal.value)
    assert f"is new in the segment `consumer`, and has 1 loan(s) in default, such as `{second}`" in str(refusal.value)
    assert "rivals.csv, line 2 and rivals.csv, line 3: these overrides of `consumer`" in str(refusal.value)
    assert fingerprint(workspace.root) == before


@pytest.fixture
def unbuilt(approved, tmp_path):
    """The configuration and the calibration alone."""
    shutil.copytree(approved.calibrations, tmp_path / "calibrations")
    shutil.copy(approved.config_file, tmp_path)
    return Workspace.open(tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda c: c["settings"].update(default_days_past_due=180),
            "`default_days_past_due` is 180, and was approved as 90",
        ),
        (lambda c: c["settings"].update(materiality={"absolute": 500}), "`materiality` is"),
        (lambda c: c["settings"].update(discount=0.05), "`discount` is 0.05"),
        (lambda c: c["settings"].update(grade_by={"current_ltv": [0.5]}), "`grade_by` is"),
        (lambda c: c["settings"].update(input_floors=True, exposure_class="mortgage"), "`exposure_class` is"),
        (lambda c: c["portfolios"][CALM].update(segment_by="channel"), "`segment_by` is"),
        (lambda c: c["portfolios"].update(boats=c["portfolios"][CALM]), "has no portfolio 'boats'"),
        (lambda c: c.update(calibration="2001"), "Did you mean `2010`"),
        (lambda c: c.update(calibration="../2010"), "calibration: String should match"),
    ],
)
def test_another_definition_is_refused(unbuilt, change, message):
    configure(unbuilt, change)
    with pytest.raises(LgdError, match=message):
        build(unbuilt, only=PARTS)


def test_any_edited_or_missing_file_is_refused(unbuilt):
    config = load_config(unbuilt.config_file)
    for path in (unbuilt.calibrations / "2010").glob("[!.]*"):
        content = path.read_bytes()
        path.write_bytes(content.replace(b"o", b"0", 1) if path.suffix == ".csv" else content.replace(b"0", b"1", 1))
        with pytest.raises(LgdError, match=f"{path.name} has been edited"):
            Calibration.open(unbuilt, config)
        path.unlink()
        with pytest.raises(LgdError, match=f"{path.name} has been removed"):
            Calibration.open(unbuilt, config)
        path.write_bytes(content)
    assert Calibration.open(unbuilt, config)


def reseal(workspace, change):
    path = workspace.calibrations / "2010" / files.MANIFEST
    change(manifest := json.loads(path.read_text()))
    files.write_json(path, manifest | {"checksum": files.checksum(manifest)})


def test_a_binding_setting_that_is_newer_than_the_calibration_is_held_to_its_default(unbuilt):
    reseal(unbuilt, lambda manifest: [own.pop("indirect_cost_rate") for own in manifest["settings"].values()])
    assert Calibration.open(unbuilt, load_config(unbuilt.config_file))
    configure(unbuilt, lambda config: config["settings"].update(indirect_cost_rate=0.02))
    with pytest.raises(LgdError, match=r"`indirect_cost_rate` is 0\.02, and was approved as 0\.0"):
        Calibration.open(unbuilt, load_config(unbuilt.config_file))


def test_nothing_is_overwritten_or_approved_twice(approved, a_year_later):
    with pytest.raises(LgdError, match="None is overwritten"):
        approve(approved, "2010", "Another")
    with pytest.raises(LgdError, match="no name for a folder"):
        approve(approved, "../out", "Another")
    with pytest.raises(LgdError, match="estimated nothing to approve"):
        approve(a_year_later.workspace, "2011", "The committee")


def test_every_table_of_parameters_is_kept(approved):
    tables = Marts(approved).sql("select table_name from duckdb_tables() where schema_name = 'parameters'")
    kept = {model.name for model in models_with("role", "parameter") if model.part in ("in_default", *PARTS)}
    kept |= {"par_life_tables"}
    assert set(tables["table_name"]) - kept == {"par_settings"}
    written = {path.stem.removeprefix("evidence_") for path in (approved.calibrations / "2010").iterdir()}
    assert {name.removeprefix("par_") for name in kept} | {"projection_backtests", "lgd_drivers"} <= written


KILLED = """
import importlib, os, signal, sys
from warehouse.workspace import Workspace

folder, module, function = sys.argv[1:]
owner = importlib.import_module(module)
owner = owner.Path if function == "rename" else owner
original = getattr(owner, function)
setattr(owner, function, lambda *given: (original(*given), os.kill(os.getpid(), signal.SIGKILL)))
importlib.import_module("warehouse.calibration.approve").approve(Workspace.open(folder), "again", "The committee")
"""


@pytest.mark.parametrize(
    ("module", "function", "is_there"),
    [
        ("warehouse.calibration.files", "write_table", False),
        ("warehouse.calibration.files", "write_json", False),
        ("warehouse.calibration.approve", "flush_files", False),
        ("pathlib", "rename", True),
    ],
)
def test_sigkill_leaves_a_whole_calibration_or_none(approved, unbuilt, module, function, is_there):
    unbuilt.published.symlink_to(approved.published)
    assert run_python(KILLED, unbuilt.root, module, function).returncode == -signal.SIGKILL
    assert (unbuilt.calibrations / "again").exists() == is_there
    if not is_there:
        approve(unbuilt, "again", "The committee")
    configure(unbuilt, lambda config: config.update(calibration="again"))
    assert Calibration.open(unbuilt, load_config(unbuilt.config_file))
    assert {path.name for path in unbuilt.calibrations.iterdir()} == {"2010", "again"}


def test_a_table_comes_back_exactly_and_its_text_is_no_formula(tmp_path):
    texts = ["=1+1", "'quoted", "-", "", None, 'a,"b"\r\nc', " NULL ", "año"]
    numbers = [0.1 + 0.2, 1e-300, -1 / 3, None, 0.0, 5e-324, 1e22, 2.0]
    rows = list(zip(texts, numbers, [[0.6, 1 / 3], None, [], *[[1.0]] * 5], [date(2024, 1, 1)] * 8, strict=True))
    with duckdb.connect() as connection:
        connection.execute("create table kept (text varchar, number double, cuts double[], month date)")
        connection.executemany("insert into kept values (?, ?, ?, ?)", rows)
        types = files.write_table(connection, "kept", tmp_path / "[a].csv")
        assert connection.execute(files.table_query(tmp_path / "[a].csv", types)).fetchall() == rows
    assert pd.read_csv(tmp_path / "[a].csv")["text"][0] == "'=1+1"
