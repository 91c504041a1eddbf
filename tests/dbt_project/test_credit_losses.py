"""Expected credit losses on books that are small enough to work out apart, and on books that lack something."""

import numpy as np
import pandas as pd
import pytest

from tests.support.panels import flows, history, month, register
from tests.support.workspaces import built, write_frames

pytestmark = pytest.mark.long

RATE, NOW = 0.12, 11
# Of 332 current months, 21 turn late and 40 are repaid. Of the 21 late ones, 11 default and 10 cure.
TO_LATE, TO_REPAID, TO_DEFAULT = 21 / 332, 40 / 332, 11 / 21
# A default recovers 60% a month later.
LGD = 1 - 0.6 / (1 + RATE) ** (1 / 12)


def book(newcomers, months_left=None, **columns):
    """A past of 50 loans, and the loans that first appear in its last month."""
    past = [history(f"good{n}", [0] * 10, closure="repaid") for n in range(30)]
    past += [history(f"cure{n}", [0, 0, 45, 0, 0, 0], closure="repaid") for n in range(10)]
    past += [history(f"lost{n}", [0, 0, 45, 95, 125], [1000] * 4 + [0], "liquidated") for n in range(10)]
    today = [history(name, [days], balance, start=NOW, **columns) for name, (days, balance) in newcomers.items()]
    panel = pd.concat(past + today).assign(interest_rate=RATE)
    loans = panel[["loan_id"]].drop_duplicates()
    loans["maturity_date"] = loans["loan_id"].map({name: month(NOW + n) for name, n in (months_left or {}).items()})
    ledger = flows(*((f"lost{n}", 4, "recovery", 600) for n in range(10)))
    return {"loans": loans, "loan_months": panel, "cash_flows": ledger}


def by_hand(state, months_left, horizon, owed):
    """PD and ECL, by the powers of the transition matrix. `owed` is the balance after each number of instalments."""
    matrix = np.array(
        [
            [1 - TO_LATE - TO_REPAID, TO_LATE, 0, TO_REPAID],
            [1 - TO_DEFAULT, 0, TO_DEFAULT, 0],
            [0, 0, 1, 0],
            [0, 0, 0, 1],
        ]
    )
    # A loan that misses its last instalment has one more month in which to default.
    defaulted = [np.linalg.matrix_power(matrix, n)[state, 2] for n in range(min(horizon, months_left + 1) + 1)]
    # A loan that is 90 days late has missed its last three instalments.
    losses = (p * owed[max(n - 3, 0)] * LGD / (1 + RATE) ** (n / 12) for n, p in enumerate(np.diff(defaulted), 1))
    return defaulted[-1], sum(losses)


def amortised(balance, months):
    instalment, owed = balance * 0.01 / (1 - 1.01**-months), [balance]
    for _ in range(months):
        owed.append(owed[-1] * 1.01 - instalment)
    return owed


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("ecl")
    three = book({"sound": (0, 10_000), "late": (45, 5_000)}, {"sound": 24, "late": 18})
    in_default = history("failed", [0, 0, 45, 95], 2_000, start=NOW - 3, rate=RATE)
    three["loan_months"] = pd.concat([three["loan_months"], in_default])
    three["loans"] = pd.concat([three["loans"], in_default[["loan_id"]].head(1)])
    # A year before its default, each card owed 400 of 1,000. At default it owed 700.
    cards = [history(f"old{n}", [0] * 14 + [95, 125], [400] * 14 + [700, 0], "liquidated") for n in range(5)]
    cards += [history(name, [0] * 2, balance, start=14) for name, balance in (("unused", 0), ("full", 1000))]
    restructured = book({"plain": (0, 1000), "thirty": (30, 1000)})
    changed = history("changed", [0, 0], start=NOW - 1, rate=RATE, is_modified=[False, True])
    restructured = {"loan_months": pd.concat([restructured["loan_months"], changed]), "cash_flows": three["cash_flows"]}
    books = {
        "cards": {
            "loan_months": pd.concat(cards).assign(credit_limit=1000),
            "cash_flows": flows(("old0", 15, "recovery", 0)),
        },
        "restructured": restructured,
        "register": {
            "defaults": register(("a", 0, 100, 3, "liquidated"), ("b", 3, 500, None, None)),
            "cash_flows": flows(("a", 3, "recovery", 30)),
        },
        "blank": book({"known": (0, 100), "blank": (0, None)}),
        "spotless": {"loan_months": history("only", [0] * 14)},
        "run off": {
            "loan_months": pd.concat([history("repaid", [0] * 15, closure="repaid"), history("lost", [0] * 3)])
        },
    }
    portfolios = {name: write_frames(root / name, frames) for name, frames in books.items()}
    entry = write_frames(root / "three", three)
    portfolios |= {standard: entry | {"settings": {"standard": standard}} for standard in ("ifrs9", "cecl")}
    portfolios["cards"] |= {"settings": {"revolving": True}}
    portfolios["strict"] = portfolios["restructured"] | {"settings": {"stage_2": {"days_past_due": 29}}}
    config = {"portfolios": portfolios, "settings": {"discount": "contract"}, "forecasts": {"origins": 1}}
    return built(root, config, ["scenarios"])


def loans(marts, portfolio):
    return marts("expected_credit_losses", portfolio=portfolio).set_index("loan_id")


@pytest.mark.parametrize(("standard", "first_stage_months"), [("ifrs9", 12), ("cecl", 99)])
def test_three_loans_worked_apart(marts, standard, first_stage_months):
    sound, late = (0, 24, amortised(10_000, 24)), (1, 18, amortised(5_000, 18))

    def figures(state, life, owed, horizon):
        return [*(by_hand(state, life, n, owed)[0] for n in (12, 99)), by_hand(state, life, horizon, owed)[1]]

    found = loans(marts, standard).loc[["sound", "late", "failed"]]
    assert len(loans(marts, standard)) == 3
    assert list(found["stage"]) == [1, 2, 3]
    assert list(found["stage_reason"]) == ["performing", "days_past_due", "in_default"]
    expected = [figures(*sound, first_stage_months), figures(*late, 99), [1, 1, 2_000 * LGD]]
    np.testing.assert_allclose(found[["pd_12m", "pd_lifetime", "ecl"]], expected, rtol=1e-7)
    np.testing.assert_allclose(found["lgd"], LGD, rtol=1e-7)


def test_transition_rates_are_the_counts(marts):
    found = marts("transition_rates", portfolio="ifrs9", segment="(all)").set_index(["from_state", "to_state"])["rate"]
    assert found["current", "30 to 59 days"] == pytest.approx(TO_LATE)
    assert found["current", "repaid"] == pytest.approx(TO_REPAID)
    assert found["30 to 59 days", "default"] == pytest.approx(TO_DEFAULT)


def test_a_limit_is_drawn_as_it_was_before_past_defaults(marts):
    found = loans(marts, "cards")
    np.testing.assert_allclose(found["ecl_12m"] / found["pd_12m"] / found["lgd"], [1000, 500])


def test_each_reason_for_stage_2_follows_its_setting(marts):
    usual, strict = (loans(marts, name)["stage_reason"].to_dict() for name in ("restructured", "strict"))
    assert (usual["plain"], usual["changed"]) == ("performing", "restructured")
    assert usual["thirty"] != "days_past_due" == strict["thirty"]


def test_a_register_gets_stage_3_alone(marts):
    assert loans(marts, "register")[["stage", "ecl"]].T.to_dict("list") == {"b": [3, pytest.approx(350)]}
    assert marts("scenario_losses", portfolio="register")["performing_expected_loss"].isna().all()
    assert {"projection_needs_panel", "projection_no_economy"} <= set(marts.findings("register").index)


@pytest.mark.parametrize(("portfolio", "finding"), [("blank", "ecl_unknown"), ("spotless", "projection_no_defaults")])
def test_unknown_is_not_zero(marts, portfolio, finding):
    assert marts("ecl_totals", portfolio=portfolio)["ecl"].isna().all()
    assert marts("scenario_losses", portfolio=portfolio)["expected_loss"].isna().all()
    assert {finding, "no_performing_loss", "projection_thin"} <= set(marts.findings(portfolio).index)


def test_a_known_loan_keeps_its_figure_beside_an_unknown_one(marts):
    assert loans(marts, "blank")["ecl"].notna().to_dict() == {"blank": False, "known": True}


def test_a_book_that_has_run_off_has_nothing_to_lose(marts):
    found = marts.one("scenario_losses", portfolio="run off", segment="(all)", horizon_months=12)
    assert (found["performing_exposure"], found["expected_loss"]) == (0, 0)
