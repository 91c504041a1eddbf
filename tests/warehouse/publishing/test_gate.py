"""Each way in which a month's files go wrong, as a portfolio of its own, after a sound October."""

import shutil

import duckdb
import pandas as pd
import pytest

from tests.support.accounts import drifting_book
from tests.support.panels import month
from tests.support.workspaces import Marts, make_workspace, write_frames
from warehouse.build import Build, build
from warehouse.cli import main
from warehouse.config.operation import Gate
from warehouse.errors import LgdError
from warehouse.publishing.gate import jumps

pytestmark = pytest.mark.long

OCTOBER, NOVEMBER = month(21), month(22)
PANEL, LEDGER, _ = drifting_book(3, 23, loans=400)
IS_NEW = PANEL["month"] == NOVEMBER
EARLIER = {"loan_months": PANEL[~IS_NEW], "cash_flows": LEDGER[LEDGER["date"] < NOVEMBER]}


def cents(rows):
    return PANEL.assign(balance=PANEL["balance"].mask(rows, 100 * PANEL["balance"]))


def sale():
    sound = PANEL[IS_NEW & (PANEL["days_past_due"] == 0) & PANEL["closure"].isna()]
    return PANEL.assign(closure=PANEL["closure"].mask(PANEL.index.isin(sound.index[:135]), "sold"))


def misdated():
    last = PANEL[IS_NEW & PANEL["closure"].isna()].index[-1]
    return PANEL.assign(month=PANEL["month"].mask(PANEL.index == last, month(34)))


JANUARY_ENTRY = pd.DataFrame([{"loan_id": LEDGER["loan_id"].iloc[-1], "date": month(23), "kind": "cost", "amount": 5}])
# Each portfolio's November files, and what the gate says of them.
CASES = {
    "sound": ({}, None),
    "ledger runs on": ({"cash_flows": pd.concat([LEDGER, JANUARY_ENTRY])}, None),
    "cut": ({"loan_months": PANEL.iloc[:-200], "cash_flows": LEDGER}, "its loans went from 400 to 2"),
    "a sixth missing": ({"loan_months": PANEL.drop(PANEL[IS_NEW].index[:66])}, "loans left in 2011-11 with no closure"),
    "only a header": (
        {"loan_months": PANEL[~IS_NEW], "cash_flows": LEDGER},
        "its ledger has gone on, but its panel still ends in 2011-10",
    ),
    "no ledger": ({"cash_flows": EARLIER["cash_flows"]}, "its ledger has 0 entries for 2011-11"),
    "never came": (EARLIER, "its data still end in 2011-10"),
    "misdated": ({"loan_months": misdated()}, " in 2012-11"),
    "month in cents": ({"loan_months": cents(IS_NEW)}, "its balance went from"),
    "all in cents": ({"loan_months": cents(PANEL["balance"] > 0)}, "balance went from"),
    "sale": ({"loan_months": sale()}, "its loans went from 400 to 265"),
}


def workspace_with(root, books, **sections):
    shutil.rmtree(root / "data", ignore_errors=True)
    tables = {name: {"loan_months": PANEL, "cash_flows": LEDGER} | own for name, own in books.items()}
    portfolios = {name: write_frames(root / "data" / name, own) for name, own in tables.items()}
    return make_workspace(root, {"portfolios": portfolios, "settings": {"discount": "contract"}} | sections)


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """What the gate said, and the marts after a plain build of the same files and after one of the mended files."""
    root, november = tmp_path_factory.mktemp("gate"), {name: own for name, (own, _) in CASES.items()}
    build(workspace_with(root, dict.fromkeys(CASES, EARLIER), gate={}), only=["realised"])
    with pytest.raises(LgdError, match="was not published") as held:
        build(workspace_with(root, november, gate={}), only=["realised"])
    build(workspace := workspace_with(root, november), only=["realised"])
    warnings = Marts(workspace)("data_quality").query("check_name in ('snapshot_suspect', 'gate_would_stop')")
    mended = {name: own if name in ("sale", "ledger runs on") else {} for name, own in november.items()}
    build(workspace_with(root, mended, gate={}), only=["realised"], force=True)
    return str(held.value).splitlines(), warnings, Marts(workspace)


@pytest.mark.parametrize("name", CASES)
def test_the_gate_holds_a_bad_snapshot_and_a_plain_build_warns_of_it(story, name):
    objections, warnings, expected = "".join(o for o in story[0] if f"'{name}'" in o), story[1], CASES[name][1]
    assert expected in objections if expected else not objections
    examples = "".join(warnings.loc[warnings["portfolio"] == name, "examples"])
    assert expected in examples if expected else not examples


def test_a_new_file_with_only_its_header_is_held(tmp_path):
    entry = write_frames(tmp_path / "data", EARLIER)
    PANEL.head(0).to_csv(tmp_path / "november.csv", index=False)
    books = {
        "monthly": entry | {"loan_months": [entry["loan_months"], "november.csv"]},
        "whole": {"format": "tables", "loan_months": "november.csv"},
    }
    with pytest.raises(LgdError, match=r"(?s)'monthly': november.csv has no rows.*'whole': its panel has no rows"):
        build(make_workspace(tmp_path, {"portfolios": books, "gate": {}}), only=["realised"])


def test_a_true_sale_is_published_on_record(story):
    assert "portfolio 'sale': its loans went from 400 to 265" in story[2].one("runs", is_current=True)["overridden"]


def test_a_phantom_month_leaves_the_history_and_a_ledgers_first_days_make_no_month(story):
    months = story[2].sql(
        "select portfolio, list(as_of_month order by as_of_month) m from history.portfolios group by 1"
    )
    assert {tuple(map(pd.Timestamp, own)) for own in months["m"]} == {(OCTOBER, NOVEMBER)}
    assert story[2].findings("misdated").loc["month_withdrawn", "examples"] == "2012-11"


@pytest.mark.parametrize("saved", [{"lineterminator": "\r\n"}, {"sep": ";", "decimal": ","}, {"encoding": "utf-8-sig"}])
def test_a_ledger_that_is_sent_again_is_refused_however_it_is_saved(tmp_path, saved):
    entry = write_frames(tmp_path / "data", EARLIER)
    EARLIER["cash_flows"].iloc[::-1].to_csv(tmp_path / "again.csv", index=False, **saved)
    workspace = make_workspace(
        tmp_path, {"portfolios": {"bank": entry | {"cash_flows": [entry["cash_flows"], "again.csv"]}}}
    )
    with pytest.raises(LgdError, match=r"again\.csv is a copy of .*cash_flows\.csv"):
        build(workspace)


@pytest.fixture(scope="module")
def october(tmp_path_factory):
    root = tmp_path_factory.mktemp("october")
    pd.DataFrame({"date": [month(n) for n in range(23)], "rate": 0.02}).to_csv(root / "rate.csv", index=False)
    macro = {"reference_rate": {"file": "rate.csv", "unit": "fraction"}}
    build(
        workspace := workspace_with(root, {"bank": EARLIER}, macro=macro, settings={}, publish={"keep_runs": 2}),
        month(20).date(),
        ["in_default"],
    )
    build(workspace, only=["in_default"])
    return workspace


def test_reruns_push_no_real_run_out_and_emptied_files_are_made_again(october):
    before = Marts(october)("defaulted_totals")
    for path in october.private.rglob("*"):
        if path.is_file() and path.name != "manifest.json":
            path.write_bytes(b"")
    for _ in range(2):
        assert main(["build", "--only", "in_default", "-w", str(october.root)]) == 0
    pd.testing.assert_frame_equal(Marts(october)("defaulted_totals"), before)
    assert "published_month_changed" not in Marts(october).findings("bank").index
    runs = Marts(october)("runs").sort_values("started_at")["run_id"]
    assert [october.kept_run(run).exists() for run in runs] == [True, False, True, True]


def test_late_files_do_not_let_revised_macro_series_rewrite_the_month(october):
    (october.root / "rate.csv").write_text((october.root / "rate.csv").read_text().replace("0.02", "0.09"))
    with october.locked():
        run = Build.prepare(october, only=["in_default"])
        run.land()
        run.transform()
        with pytest.raises(LgdError, match="no new data, and revised macro series would rewrite 2011-10"):
            run.check(is_unattended=True)
        with duckdb.connect(october.build_database) as built:
            built.execute("update marts.runs set started_at = started_at + interval 31 day")
        assert "it has had no new data since 2011-10" in dict(jumps(october, Gate(), is_unattended=True))["bank"]
