"""Seeded random portfolios, against the rules worked by hand and against changes that must not matter."""

from datetime import date

import numpy as np
import pytest

from tests.support import by_hand
from tests.support.panels import month, random_portfolio
from tests.support.workspaces import assert_same, built, write_frames

pytestmark = pytest.mark.long

SEEDS = (11, 12)
CASES = [(seed, payments) for seed in SEEDS for payments in ("ledger", "balances")]
CUT, LAST, LIMIT = month(50), by_hand.number(month(71)), 48
WINDOW = (by_hand.number(month(13)), by_hand.number(month(34)))
SETTINGS = {"discount": "contract", "max_workout_months": 90, "min_sample_size": 1}
MAI_SETTINGS = {"max_workout_months": LIMIT, "downturn_window": ["2011-02", "2012-11"]}
FIGURES = (
    "default_episodes",
    "episode_cash_flows",
    "episode_months",
    "recovery_curves",
    "long_run_lgd",
    "in_default_curves",
    "mai_search",
    "defaulted_exposures",
    "backtests",
)


def shuffled(frames):
    return {name: frame.sample(frac=1, random_state=0) for name, frame in frames.items()}


def scaled(frames, factor=1024):
    months, flows = frames["loan_months"], frames["cash_flows"]
    return frames | {
        "loan_months": months.assign(balance=months["balance"] * factor),
        "cash_flows": flows.assign(amount=flows["amount"] * factor),
    }


def as_they_stood(frames):
    months, flows = frames["loan_months"], frames["cash_flows"]
    return frames | {"loan_months": months[months["month"] <= CUT], "cash_flows": flows[flows["date"] <= CUT]}


@pytest.fixture(scope="module")
def frames():
    return {seed: random_portfolio(seed) for seed in SEEDS}


@pytest.fixture(scope="module")
def portfolios(tmp_path_factory, frames):
    root = tmp_path_factory.mktemp("random")
    entries = {
        f"{change.__name__} {seed} {payments}": write_frames(
            root / f"{change.__name__}{seed}{payments}", change(frames[seed]), payments=payments
        )
        for seed, payments in CASES
        for change in (dict, shuffled, scaled, as_they_stood)
    }
    for cohorts in ("quarter", "episode"):
        entries[cohorts] = entries["dict 11 ledger"] | {"settings": MAI_SETTINGS | {"mai_cohorts": cohorts}}
    return entries


@pytest.fixture(scope="module")
def marts(tmp_path_factory, portfolios):
    return built(tmp_path_factory.mktemp("whole"), {"portfolios": portfolios, "settings": SETTINGS})


@pytest.fixture(scope="module")
def marts_at_cut(tmp_path_factory, portfolios):
    whole = {name: entry for name, entry in portfolios.items() if name.startswith("dict")}
    config = {"portfolios": whole, "settings": SETTINGS}
    return built(tmp_path_factory.mktemp("cut"), config, as_of=date(CUT.year, CUT.month, 1))


@pytest.mark.parametrize(("seed", "payments"), CASES)
class TestEachPortfolio:
    def test_episodes_and_losses_equal_those_worked_by_hand(self, marts, frames, seed, payments):
        expected = by_hand.episodes_by_hand(frames[seed], payments)
        found = marts("default_episodes", portfolio=f"dict {seed} {payments}")
        assert set(found["outcome"]) == {"cured", "repaid", "liquidated", "removed", "open"}
        assert [
            (row.loan_id, by_hand.number(row.default_month), by_hand.number(row.end_month), row.outcome)
            for row in found.itertuples()
        ] == [(e.loan_id, e.start, e.end, e.outcome) for e in expected]
        np.testing.assert_array_equal(found["ead"], [e.ead for e in expected])
        np.testing.assert_allclose(found["realised_lgd"], [e.lgd for e in expected], atol=1e-10)

    def test_residual_lgd_equals_that_worked_by_hand(self, marts, frames, seed, payments):
        closed = [e for e in by_hand.episodes_by_hand(frames[seed], payments) if not np.isnan(e.lgd)]
        found = marts("episode_months", portfolio=f"dict {seed} {payments}")["residual_lgd"].dropna()
        np.testing.assert_allclose(found, [e.residual(m) for e in closed for m in range(max(e.age, 1))], atol=1e-10)

    @pytest.mark.parametrize("segment", "ab")
    def test_elbe_and_long_run_lgd_equal_those_worked_by_hand(self, marts, frames, seed, payments, segment):
        own = set(frames[seed]["loans"].query("segment == @segment")["loan_id"])
        usable = [e for e in by_hand.episodes_by_hand(frames[seed], payments) if e.loan_id in own and not e.is_excluded]
        keys = {"portfolio": f"dict {seed} {payments}", "segment": segment}
        curve = marts("in_default_curves", method="eba", **keys)["elbe"]
        ages = [0, 1, 5, 12, 24, 80]
        as_of = by_hand.number(marts.one("portfolios", portfolio=keys["portfolio"])["as_of_month"])
        completed = by_hand.with_later_recoveries(usable, as_of, 90)
        np.testing.assert_allclose(curve[ages], [by_hand.elbe_by_hand(completed, m, 90) for m in ages], atol=1e-10)
        losses, found = by_hand.completed_lgd_by_hand(completed, 90), marts.one("long_run_lgd", **keys)
        assert found["long_run_lgd"] == pytest.approx(losses.mean())
        assert found["long_run_lgd_exposure_weighted"] == pytest.approx(
            np.average(losses, weights=[e.ead for e in usable])
        )
        assert found["closed_lgd"] == pytest.approx(np.mean([max(e.lgd, 0) for e in usable if e.outcome != "open"]))

    @pytest.mark.parametrize("mart", FIGURES)
    def test_row_order_changes_nothing(self, marts, seed, payments, mart):
        assert_same(
            marts(mart, portfolio=f"shuffled {seed} {payments}"), marts(mart, portfolio=f"dict {seed} {payments}")
        )

    def test_scaling_all_amounts_changes_no_lgd(self, marts, seed, payments):
        for mart, columns in {
            "default_episodes": ["outcome", "realised_lgd"],
            "episode_months": ["residual_lgd"],
            "long_run_lgd": slice(None),
            "in_default_curves": slice(None),
        }.items():
            one, other = (marts(mart, portfolio=f"{change} {seed} {payments}") for change in ("dict", "scaled"))
            assert_same(one[columns], other[columns])

    @pytest.mark.parametrize("mart", FIGURES)
    def test_as_of_equals_the_files_as_they_stood(self, marts, marts_at_cut, seed, payments, mart):
        then = marts(mart, portfolio=f"as_they_stood {seed} {payments}")
        assert_same(marts_at_cut(mart, portfolio=f"dict {seed} {payments}"), then)

    def test_every_input_row_is_accounted_for(self, marts_at_cut, frames, seed, payments):
        rows = marts_at_cut("row_accounting", portfolio=f"dict {seed} {payments}").set_index("input_table")
        for table, column in (("loan_months", "month"), ("cash_flows", "date")):
            counts = rows.loc[table].set_index("treatment")["row_count"]
            assert counts.sum() == len(frames[seed][table])
            assert counts["after_as_of"] == (frames[seed][table][column] > CUT).sum()


@pytest.mark.parametrize("cohorts", ["quarter", "episode"])
def test_mai_equals_that_worked_by_hand(marts, frames, cohorts):
    usable = [e for e in by_hand.episodes_by_hand(frames[11]) if not e.is_excluded]
    cohort_of = (lambda e: e.start // 3) if cohorts == "quarter" else (lambda e: (e.loan_id, e.start))
    best, indicators, elbe, lgd_in_default = by_hand.mai_by_hand(usable, LAST, LIMIT, WINDOW, cohort_of)
    search = marts("mai_search", portfolio=cohorts, segment="(all)")
    curves = marts("in_default_curves", portfolio=cohorts, segment="(all)", method="mai")
    np.testing.assert_allclose(search["mai"], list(indicators.values()), atol=1e-9)
    assert list(search.loc[search["is_chosen"], "percentile"]) == [best]
    np.testing.assert_allclose(curves["elbe"], elbe, atol=1e-9)
    np.testing.assert_allclose(curves["lgd_in_default"], lgd_in_default, atol=1e-9)
