"""Small books of ordinary products, on each of which a plausible provision would be wrong."""

import pandas as pd
import pytest
import yaml

from tests.support.panels import history, month
from tests.support.workspaces import CASES, built, tables_in, write_frames
from warehouse.errors import LgdError
from warehouse.publishing.closing import close

FOLDER = CASES / "provisions"


RATED = {"ratings": list("ABCDE"), "stage_2": {"notches": 3}}


def downgrades():
    """Each loan is named for its first rating and its latest. Only E's PD is over three times A's or C's."""
    names = ["AA", "AB", "AD", "CE", "BE", "late", "just late"]
    first, now = ([name[place] if name.isupper() else "A" for name in names] for place in (0, 1))
    terms = {"repayment": "bullet", "origination_date": month(0), "maturity_date": month(18)}
    panel = {"month": month(6), "balance": 1000, "interest_rate": 0, "days_past_due": [0, 0, 0, 0, 0, 31, 29]}
    return {
        "loans": pd.DataFrame({"loan_id": names, "rating": first} | terms),
        "loan_months": pd.DataFrame({"loan_id": names, "rating": now} | panel),
        "own_estimates": pd.DataFrame({"rating": list("ABCDE"), "pd": [0.01, 0.02, 0.01, 0.025, 0.035], "lgd": 0.5}),
    }


def lines(dated_term):
    """Two lines open each month. One is repaid after two years, and the other defaults after half of one."""
    starts = {f"{kind} {start}": start for start in range(60) for kind in ("good", "bad")}
    fates = {"good": ([0] * 25, "repaid"), "bad": ([0] * 6 + [95, 125], "liquidated")}
    panel = pd.concat(
        history(name, days, 500, closure, start, credit_limit=1000)
        for name, start in starts.items()
        for days, closure in [fates[name.split()[0]]]
    )
    dates = [month(start + dated_term) for start in starts.values()]
    return {
        "loans": pd.DataFrame({"loan_id": list(starts), "maturity_date": dates}),
        "loan_months": panel[panel["month"] < month(60)],
    }


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root, portfolios = tmp_path_factory.mktemp("provisions"), {}
    for case in sorted(FOLDER.iterdir()):
        [entry] = yaml.safe_load((case / "lgd.yml").read_text())["portfolios"].values()
        portfolios[case.name] = tables_in(case, settings=entry.get("settings", {}))
    triggers = {"stage_2": {"probation_months": 6, "deferred": True, "undated_restructuring": True}}
    portfolios["staging answered"] = portfolios["staging"] | {"settings": triggers}
    euros = {"file": portfolios["two_currencies"]["loans"], "where": {"currency": "EUR"}}
    portfolios["euros"] = portfolios["two_currencies"] | {"loans": euros}
    portfolios["downgrades"] = write_frames(root / "downgrades", downgrades(), settings=RATED)
    for name, term in (("dated lines", 24), ("reviewed lines", 12)):
        portfolios[name] = write_frames(root / name, lines(term), settings={"revolving": True, "discount": 0})
    given = pd.read_csv(FOLDER / "override/overrides.csv").assign(portfolio="override")
    pd.concat([given, given.assign(portfolio="downgrades", loan_id="AA", elbe=None, ecl=1200)]).to_csv(
        root / "overrides.csv", index=False
    )
    return built(root, {"portfolios": portfolios, "overrides": "overrides.csv"}, ["projection"])


def loans(marts, portfolio):
    return marts("expected_credit_losses", portfolio=portfolio).set_index("loan_id")


@pytest.mark.parametrize("case", ["age_crash", "age_silent"])
def test_a_term_with_little_behind_it_neither_stops_the_build_nor_hides_the_risk(marts, case):
    """45% of these loans defaulted last month."""
    assert loans(marts, case).query("stage < 3")["pd_12m"].min() > 0.45


@pytest.mark.parametrize(("case", "loss"), [("bullet", 1200), ("bullet_5y", 50_000)])
def test_a_balance_that_never_fell_is_owed_in_full(marts, case, loss):
    found = loans(marts, case).query("stage < 3")
    assert list(found["ecl_lifetime"] / found["pd_lifetime"]) == pytest.approx([loss] * len(found), rel=0.01)


def test_a_limit_on_a_term_loan_is_not_drawn(marts):
    loan = loans(marts, "limit_on_term_loan").loc["A"]
    assert 100 < loan["ecl_lifetime"] / loan["pd_lifetime"] <= 600


def test_a_date_repays_nothing(marts):
    assert list(loans(marts, "late_at_maturity")["ecl"]) == pytest.approx([1200, 1200], rel=0.01)
    with_date, without = loans(marts, "overdraft_review_date")["ecl_12m"]
    assert with_date == pytest.approx(without) and without > 600


def test_a_line_ends_at_its_date_only_if_others_did(marts):
    left = marts.sql("from trace.int_projected_loans where loan_id = 'good 50'").set_index("portfolio")["months_left"]
    assert left["dated lines"] == 15 and pd.isna(left["reviewed lines"])


def test_a_sale_is_no_prepayment(marts):
    assert marts("loss_projections", portfolio="sale_is_not_prepayment")["repayments"].max() < 1e-6
    assert loans(marts, "sale_is_not_prepayment").loc["A", "pd_lifetime"] == pytest.approx(1, rel=0.01)


def test_each_trigger_of_stage_2(marts):
    assert list(loans(marts, "restructured_again")["stage_reason"][["A", "B"]]) == ["restructured"] * 2
    reasons = {
        "L20": "recent_arrears",
        "L22": "restructured",
        "L24": "watchlist",
        "L25": "restructured",
        "L26": "recent_cure",
    }
    assert loans(marts, "staging").query("stage == 2")["stage_reason"].to_dict() == reasons
    assert list(marts.findings("staging")["examples"][["restructuring_undated", "deferral_unstaged"]]) == ["L21", "L23"]
    answered = loans(marts, "staging answered").query("stage == 2")["stage_reason"].to_dict()
    assert answered == reasons | {"L21": "restructured", "L23": "deferred"}


def test_a_rise_in_pd_a_fall_in_rating_and_arrears_each_give_stage_2(marts):
    found = loans(marts, "downgrades").query("stage == 2")["stage_reasons"].to_dict()
    assert found == {"AD": "rating_fall", "CE": "pd_increase", "BE": "rating_fall", "late": "days_past_due"}


def test_two_currencies_are_named_and_cannot_be_closed_until_one_is_picked(marts):
    assert marts.findings("two_currencies").loc["several_currencies", "examples"] == "EUR 1200; JPY 192000"
    assert list(loans(marts, "euros").index) == ["A"]
    assert marts.one("portfolios", portfolio="euros")["currency"] == "EUR"
    with pytest.raises(LgdError, match="'two_currencies' has amounts in several currencies"):
        close(marts.workspace, marts.one("portfolios", portfolio="two_currencies")["as_of_month"].date(), "Committee")


def test_a_judgement_is_booked_as_given(marts):
    assert loans(marts, "override").loc["L40", "ecl"] == pytest.approx(10_000)
    assert "ecl_above_balance" not in marts.findings("override").index


def test_a_judgement_that_takes_a_provision_above_the_debt_is_warned_of(marts):
    finding = marts.findings("downgrades").loc["ecl_above_balance"]
    assert list(finding[["examples", "exposure"]]) == ["AA", 200]


def test_each_difference_from_the_file_is_named(marts):
    items = marts("ledger_reconciliation", portfolio="ledger_tie").set_index("item")
    assert items["amount"].to_dict() == {
        "files": 4_499_500,
        "credit_balances": 500,
        "in_default_and_not_in_files": 100_000,
    }
    assert items["running_total"].iloc[-1] == loans(marts, "ledger_tie")["balance"].sum()
    assert list(marts.findings("ledger_tie").loc["loan_missing", ["severity", "examples", "exposure"]]) == [
        "warning",
        "L31",
        100_000,
    ]
