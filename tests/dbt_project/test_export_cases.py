"""The cases of `cases/exports` whose right answers are figures of a build. The others are tested as they land."""

import pytest
import yaml

from tests.support.files import export_case, write
from tests.support.workspaces import assert_same, built, tables_in
from warehouse.inspection.draft import draft

# Each loan defaults in January with 1,000 at 12%. The last three columns are of its closing row.
REPORTED = """loan_id,month,balance,days_past_due,interest_rate,closure,accrued_interest,reported_loss
plain,2024-01,1000,90,0.12,,,
plain,2024-02,0,,,liquidated,,400
paid_down,2024-01,1000,90,0.12,,,
paid_down,2024-02,900,120,0.12,,,
paid_down,2024-03,900,,,sold,30,400
charged_off,2024-01,1000,90,0.12,,,
charged_off,2024-02,0,120,0.12,,,
charged_off,2024-03,0,,,liquidated,,400
beyond_the_debt,2024-01,1000,90,0.12,,,
beyond_the_debt,2024-02,0,,,liquidated,,1100
with_costs,2024-01,1000,90,0.12,,,
with_costs,2024-02,0,,,liquidated,,400
written_off,2024-01,1000,90,0.12,,,
written_off,2024-02,700,120,0.12,,,
written_off,2024-03,0,,,liquidated,,400
with_proceeds,2024-01,1000,90,0.12,,,
with_proceeds,2024-02,0,,,liquidated,,400
silent,2024-01,1000,90,0.12,,,
silent,2024-02,0,,,liquidated,,
"""
LEDGER = """loan_id,date,kind,amount
with_costs,2024-02,cost,50
written_off,2024-02,write_off,300
with_proceeds,2024-02,recovery,700
"""
MONTH = 1.12 ** (-1 / 12)


def portfolio_of(root, case):
    config = export_case(root / case, case)
    files = {key: f"{case}/{file}" for key, file in config["portfolios"]["book"].items() if str(file).endswith(".csv")}
    return config["portfolios"]["book"] | files | {"settings": config["settings"]}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("exports")
    config = export_case(root, "policy_rate_change_dates")
    config["macro"]["reference_rate"]["carry_forward"] = True
    export_case(root / "drafted", "instalment_as_arrears")
    config["portfolios"]["drafted"] = yaml.safe_load(draft([str(root / "drafted/panel.csv")]))["portfolios"]["book"]
    config["portfolios"] |= {case: portfolio_of(root, case) for case in ("rate_in_loans_file", "repeated_closing_rows")}
    repeated = (root / "repeated_closing_rows/panel.csv").read_text().splitlines(keepends=True)
    write(root, {"once.csv": "".join(repeated[:-2])})
    config["portfolios"]["once"] = config["portfolios"]["repeated_closing_rows"] | {"loan_months": "once.csv"}
    write(root / "reported", {"loan_months.csv": REPORTED, "cash_flows.csv": LEDGER})
    settings = {"discount": "contract", "missing_proceeds": "reported_loss"}
    config["portfolios"]["reported"] = tables_in(root / "reported", payments="balances", settings=settings)
    return built(root, config, only=["realised"])


def test_a_default_between_two_changes_of_the_rate_is_discounted(marts):
    found = marts.one("default_episodes", portfolio="book", loan_id="A")
    assert (found["discount_rate"], found["realised_lgd"]) == pytest.approx((0.054, 1 - 0.6 / 1.054))
    assert not {"macro_gap", "no_discount_rate"} & set(marts("data_quality")["check_name"])


def test_an_instalment_hides_no_default(marts):
    found = marts("default_episodes", portfolio="drafted")
    assert [(row.loan_id, f"{row.default_month:%Y-%m}") for row in found.itertuples()] == [
        ("L1", "2024-04"),
        ("L2", "2024-04"),
    ]


def test_a_rate_in_the_loans_file_discounts_a_panels_default(marts):
    found = marts.one("default_episodes", portfolio="rate_in_loans_file")
    assert (found["discount_rate"], found["realised_lgd"]) == pytest.approx((0.12, 1 - 0.6 / 1.12 ** (4 / 12)))


def test_a_repeated_closing_row_is_reconciled_once(marts):
    assert list(marts("loss_reconciliation", portfolio="repeated_closing_rows")["reported_loss"]) == [400]
    findings = marts.findings("repeated_closing_rows")
    assert findings.loc["loss_not_reconciled", "affected"] == 1
    assert "rows_after_closure" in findings.index


@pytest.mark.parametrize("mart", ["default_episodes", "loss_reconciliation"])
def test_a_repeated_closing_row_changes_no_figure(marts, mart):
    assert_same(marts(mart, portfolio="repeated_closing_rows"), marts(mart, portfolio="once"))


@pytest.mark.parametrize(
    ("loan", "recovered"),
    [
        ("plain", 600 * MONTH),
        ("paid_down", 100 * MONTH + (900 + 30 - 400) * MONTH**2),
        ("charged_off", 600 * MONTH**2),
        ("beyond_the_debt", -100 * MONTH),
        ("with_costs", (650 - 50) * MONTH),
        ("written_off", 600 * MONTH**2),
        ("with_proceeds", 700 * MONTH),
    ],
)
def test_a_reported_loss_stands_for_missing_proceeds(marts, loan, recovered):
    found = marts.one("default_episodes", portfolio="reported", loan_id=loan)
    assert found["realised_lgd"] == pytest.approx(1 - recovered / 1000)


def test_without_the_setting_or_the_loss_there_is_no_lgd(marts):
    for portfolio, loan in (("once", "L1"), ("reported", "silent")):
        assert (
            marts.one("default_episodes", portfolio=portfolio, loan_id=loan)["exclusion_reason"]
            == "unreported_proceeds"
        )


def test_a_loss_is_not_reconciled_with_proceeds_that_came_from_it(marts):
    assert list(marts("loss_reconciliation", portfolio="reported")["loan_id"]) == ["with_proceeds"]
