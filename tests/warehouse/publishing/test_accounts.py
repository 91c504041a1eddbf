"""Two months of a dozen loans, worked by hand, with their judgements, journal, reconciliation and disclosures."""

import openpyxl
import pandas as pd
import pytest
import yaml

from tests.support.accounts import ESTIMATES, assert_accounts_hold, bullets
from tests.support.panels import flows, history, month
from tests.support.workspaces import Marts, make_workspace, write_frames
from warehouse.build import build
from warehouse.cli import main

NOVEMBER, DECEMBER = month(10), month(11)
# December brings two changes: stage 2 starts at 10 days and not 30, and `bad` gets a weight that takes LGD to 60%.
# Under each loan: its allowance in November; in December with November's scenarios; and as booked.
PANEL = [
    history("steady", [0, 0, 0], [1000, 1000, 900], start=9),  # 10; 9; 10.80
    history("slips", [0, 0, 45], 2000, start=9),  # 20; 40; 48
    history("defaults", [35, 65, 95], 3000, start=9),  # 60; 1500; 1800
    history("repaid", [0, 0, 0], [400, 400, 0], "repaid", start=9),  # 4
    history("sold", [0, 0, 0], 700, "sold", start=9),  # 7
    history("new", [0], 5000, start=11),  # 60
    history("liquidated", [0, 95, 125, 155], 1000, "liquidated", start=8),  # 500
    history("cut down", [0, 95, 125, 155], [2000, 2000, 2000, 1500], start=8),  # 1000; 750; 900
    history("15 days late", [15, 15, 15], 1000, start=9),  # 10; 20; 24
    history("judged", [0, 0, 0], 1000, start=9),  # 10; 10; 12, and 100 by judgement
    history("downgraded", [0, 0, 0], 1000, start=9, rating=["A", "A", "B"]),  # 10; 40; 48
    history("fraud", [0, 0, 0], 600, "liquidated", start=9),  # 6
    history("made and lost", [0], 200, "liquidated", start=11),
    history("lost before", [0, 95, 125], 900, "liquidated", start=7),
]
LEDGER = flows(
    ("liquidated", 11, "recovery", 300),
    ("cut down", 11, "write_off", 500),
    ("fraud", 11, "recovery", 100),
    ("made and lost", 11, "write_off", 200),
    ("lost before", 9, "recovery", 100),
    ("lost before", 11, "recovery", 50),
)
ALLOWANCE = {
    "opening": (77, 60, 1500),
    "transfers_out": (-46, -60, 0),
    "transfers_in": (0, 40, 66),
    "new_loans": (60, 0, 200),
    "derecognised": (-11, 0, 0),
    "write_offs": (0, 0, -1900),
    "method": (0, 10, 0),
    "scenarios": (3.8, 20, 450),
    "judgement": (88, 0, 0),
    "stage_change": (0, 50, 1934),
    "credit_risk": (-1, 0, 450),
    "balance_changes": (0, 0, 0),
    "closing": (170.8, 120, 2700),
}
GROSS = {
    "opening": (7700, 3000, 3000),
    "transfers_out": (-4600, -3000, 0),
    "transfers_in": (0, 4000, 3600),
    "new_loans": (5000, 0, 200),
    "derecognised": (-1100, 0, 0),
    "write_offs": (0, 0, -1900),
    "balance_changes": (-100, 0, -400),
    "closing": (6900, 4000, 4500),
}
JUDGEMENTS = [
    {"portfolio": "dozen", "loan_id": "judged", "ecl": 100, "start": "2010-12"},
    {"portfolio": "overlays", "loan_id": "a", "stage": 2},
    {"portfolio": "overlays", "in_stage": 2, "multiplier": 1.5},
    {"portfolio": "overlays", "segment": "x", "multiplier": 2},
    {"portfolio": "overlays", "segment": "y", "add_amount": 100},
    {"portfolio": "overlays", "loan_id": "final", "ecl": 7},
    {"portfolio": "overlays", "loan_id": "assessed", "elbe": 0.1},
    {"portfolio": "overlays", "loan_id": "released", "add_amount": -500},
    {"portfolio": "overlays", "loan_id": "misspelt", "multiplier": 3},
]


def overlays():
    names = {"a": "x", "b": "x", "final": "x", "assessed": "x", "c": "y", "d": "y", "e": "y", "released": "z"}
    panel = pd.concat(history(name, [0, 95] if name == "assessed" else [0, 0], start=10) for name in names)
    panel = panel.assign(reported_ecl=11.0, reported_stage=1)
    controls = pd.DataFrame({"month": DECEMBER, "segment": ["x", "y", "w", None], "balance": [4000, 3025.5, 9, 7034.5]})
    return {"loans": bullets(panel, segment=list(names.values())), "loan_months": panel, "control_totals": controls}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root, panel = tmp_path_factory.mktemp("accounts"), pd.concat(PANEL)
    books = {"dozen": {"loans": bullets(panel), "loan_months": panel, "cash_flows": LEDGER}, "overlays": overlays()}
    pd.DataFrame(JUDGEMENTS).assign(reason="why", author="credit", expiry="2011-06").to_csv(
        root / "overrides.csv", index=False
    )
    config = {
        "portfolios": {
            name: write_frames(root / name, own | {"own_estimates": ESTIMATES}) for name, own in books.items()
        },
        "scenarios": {"bad": {"weight": 0}},
        "overrides": "overrides.csv",
        "accounts": {"allowance": "1590 =Allowance"},
        "settings": {"discount": "contract"},
    }
    build(make_workspace(root, config), NOVEMBER.date(), ["projection"])
    assert main(["close", "2010-11", "--by", "Impairment committee", "-w", str(root)]) == 0
    config["scenarios"]["bad"]["weight"] = 0.2
    config["portfolios"]["dozen"]["settings"] = {"stage_2": {"days_past_due": 10}}
    build(workspace := make_workspace(root, config), only=["projection"])
    return Marts(workspace)


@pytest.mark.parametrize(("column", "expected"), [("allowance", ALLOWANCE), ("gross_amount", GROSS)])
def test_each_step_by_stage_to_the_cent(marts, column, expected):
    moves = marts("allowance_movements", portfolio="dozen", to_month=DECEMBER)
    found = moves.pivot_table(column, "step", "stage", "sum", 0).round(2)
    assert {step: tuple(row) for step, row in found.iterrows()} == dict.fromkeys(ALLOWANCE, (0, 0, 0)) | expected
    assert_accounts_hold(marts)


def test_each_reason_for_stage_2(marts):
    """At 11 months, A's curve has a cumulative hazard of 0.022 left, and B's 0.083 is over three times that."""
    reasons = marts("expected_credit_losses", portfolio="dozen", stage=2).set_index("loan_id")["stage_reasons"]
    assert reasons.to_dict() == {"15 days late": "days_past_due", "downgraded": "pd_increase", "slips": "days_past_due"}


def test_the_first_month_opens_at_its_own_closing(marts):
    first = marts("allowance_movements", portfolio="dozen", to_month=NOVEMBER)
    assert first.groupby("step")["allowance"].sum().to_dict() == {"opening": 1637, "closing": 1637}
    assert marts("journal", month=NOVEMBER).empty


def test_the_journal(marts):
    lines = marts("journal", portfolio="dozen").set_index(["entry", "account"])
    assert (lines["debit"] - lines["credit"]).to_dict() == {
        ("impairment", "impairment_charge"): 3253.8,
        ("impairment", "1590 =Allowance"): -3253.8,
        ("write_off", "1590 =Allowance"): 1900,
        ("write_off", "loans"): -1900,
        ("recovery", "cash"): 50,
        ("recovery", "impairment_charge"): -50,
    }


def test_a_change_of_settings_is_named_and_is_not_booked_as_risk(marts):
    finding = marts.findings("dozen").loc["method_changed"]
    assert (finding["severity"], finding["examples"], finding["exposure"]) == ("warning", "`stage_2`", 10)
    assert "method_changed" not in marts.findings("overlays").index
    assert marts("ecl_restatements", portfolio="dozen", loan_id="15 days late").to_numpy().tolist() == [[10, 4]]
    assert marts.findings("dozen").loc["stage_2_coverage", "examples"] == "1 of 2"


def test_judgements_apply_in_their_order(marts):
    loans = marts("expected_credit_losses", portfolio="overlays").set_index("loan_id")
    expected = {
        "a": 24 * 1.5 * 2,
        "b": 24,
        "final": 7,
        "assessed": 100,
        "c": 45.33,
        "d": 45.34,
        "e": 45.33,
        "released": 0,
    }
    assert loans["ecl"].to_dict() == pytest.approx(expected, abs=1e-9)
    assert loans["model_ecl"].to_dict() == pytest.approx(dict.fromkeys(expected, 12) | {"assessed": 600})
    assert list(loans.loc["a", ["stage", "model_stage", "stage_reason", "override_author"]]) == [
        2,
        1,
        "override",
        "credit",
    ]
    assert "misspelt" in marts.findings("overlays").loc["override_unused", "examples"]


def test_the_general_ledger_is_tied_by_segment(marts):
    rows = marts("ledger_reconciliation", portfolio="overlays", item="general_ledger_difference").set_index("segment")
    assert rows["amount"].to_dict() == {"w": 9, "x": 0, "y": 25.5, "z": -1000}
    assert marts.findings("overlays").loc["general_ledger_differs", "exposure"] == 1034.5
    items = marts("ledger_reconciliation", portfolio="dozen").set_index("item")
    assert items["running_total"].to_dict() == {"files": 15_400}


def test_the_parallel_run(marts):
    rows = marts("parallel_run").set_index("loan_id")
    assert len(rows) == 8
    assert list(rows.loc["a", ["stage", "reported_stage", "difference"]]) == pytest.approx([2, 1, 61])


def test_the_disclosures(marts):
    quality = marts("credit_quality", portfolio="dozen")
    assert quality[["gross_amount", "allowance", "written_off"]].sum().tolist() == pytest.approx([15_400, 2990.8, 2700])
    assert quality.groupby("rating")["gross_amount"].sum().to_dict() == {"A": 14_400, "B": 1000}
    assert set(quality["vintage"]) == {"2010"}
    transfers = marts("stage_transfers", portfolio="dozen").set_index(["from_stage", "to_stage"])["gross_amount"]
    assert transfers.to_dict() == {(1, 2): 4000, (2, 3): 3000}
    by_scenario = marts("ecl_by_scenario", portfolio="dozen").groupby("scenario")["ecl"].sum()
    assert by_scenario.to_dict() == pytest.approx({"base": 2409 + 100, "bad": 2 * 2409 + 100})


def test_the_auditors_workbook_has_the_closed_month(marts, capsys):
    folder = ["-w", str(marts.workspace.root)]
    assert main(["workbook", "2010-12", *folder]) == 1
    assert "2010-12 is not closed" in capsys.readouterr().err
    assert main(["close", "2010-12", "--by", "=Committee", *folder]) == main(["workbook", "2010-12", *folder]) == 0
    sheets = pd.read_excel(file := capsys.readouterr().out.strip(), sheet_name=None)
    cover, closes = sheets["close"].set_index("item")["value"], marts("closed_months")
    assert (cover["closed_by"], cover["allowance of dozen"]) == ("=Committee", 2990.8)
    assert [cover["previous_checksum"], cover["checksum"]] == list(closes["checksum"])
    assert sheets["expected_credit_losses"].query("portfolio == 'dozen'")["ecl"].sum() == pytest.approx(2990.8)
    assert set(sheets["journal"]["month"]) == {DECEMBER}
    assert (
        yaml.safe_load(sheets["settings"].query("portfolio == 'dozen' and setting == 'stage_2'")["value"].item())[
            "days_past_due"
        ]
        == 10
    )
    assert not [
        cell for sheet in openpyxl.load_workbook(file) for row in sheet for cell in row if cell.data_type == "f"
    ]
