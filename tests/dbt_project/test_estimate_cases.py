"""Estimates on books small enough to work on paper. Paragraphs are those of EBA/GL/2017/16."""

import numpy as np
import pandas as pd
import pytest

from tests.support.books import book, case_portfolio, lost
from tests.support.panels import history, month
from tests.support.workspaces import CASES, built, write_frames

ANY_WINDOW = {"downturn_min_defaults": 1, "downturn_min_years": 0, "min_sample_size": 1}


def register_of(losses, **keys):
    """Loans of 1,000 that are liquidated after a month, from rows of (segment, default month, LGD)."""
    ids = [f"L{n}" for n in range(len(losses))]
    return book(
        defaults=[
            (loan, start, 1000, start + 1, "liquidated") for loan, (_, start, _) in zip(ids, losses, strict=True)
        ],
        ledger=[
            (loan, start + 1, "recovery", 1000 * (1 - lgd)) for loan, (_, start, lgd) in zip(ids, losses, strict=True)
        ],
        loans={"loan_id": ids, "segment": [segment for segment, _, _ in losses]},
        **keys,
    )


def unemployment(year):
    return (0.05, 0.06, 0.07, 0.06)[year % 4] if year >= 0 else 0.12


def made_up():
    years = [("a", 0, 0.2), ("a", 12, 0.6), ("a", 24, 0.4), ("b", 0, 0.9), ("b", 12, 0.5), ("b", 24, 0.7)]
    first, second, third = (["2010-01", "2010-12"], ["2011-01", "2011-12"], {"from": "2012-01", "to": "2012-12"})
    # Loss rises by five points for each point of unemployment, which was far higher before these loans.
    linked = [("a", 12 * year + n, 5 * unemployment(year) + (-0.2, 0.2)[n % 2]) for year in range(8) for n in range(12)]
    valued = {"loan_id": ["at origination", "revalued", "by ratio", "none"], "origination_date": month(0)}
    states = [
        history("at origination", [90, 120, 150], 900.0, start=10, score=[1, 1, 9]),
        history("revalued", [0, 0, 90, 90], 900.0, start=9, collateral_value=[1800, None, None, None], score=1),
        history("by ratio", [90, 120, 150], 900.0, start=10, current_ltv=[50, None, None], score=1),
        history("none", [90, 120, 150], 900.0, start=10, score=None),
    ]
    graded = {"grade_by": {"current_ltv": [0.7, 1.1], "is_paying": "auto", "score": [5]}, "monthly_drivers": ["Score"]}
    kinds = {"loan_id": list("abcdef"), "kind": ["good", "good", "bad", "bad", "good", "bad"]}
    return {
        "several windows": register_of(years, settings=ANY_WINDOW | {"downturn_window": [first, second]}),
        "by segment": register_of(
            years, settings=ANY_WINDOW | {"downturn_window": {"a": third, "b": [second], "c": third}}
        ),
        "linked": register_of(linked, settings={"margin_a": 0.01}),
        "clustered": register_of([("a", 12 * year, (0.2, 0.6)[year]) for year in (0, 1) for _ in range(8)]),
        "sold": book(
            defaults=[("old", 0, 1000, 1, "liquidated"), ("new", 12, 1000, 13, "sold")],
            ledger=[("old", 13, "recovery", 500)],
        ),
        "costly": book(lost("a", [1000, 0]), ledger=[("a", 1, "cost", 200)]),
        "states": book(
            *states,
            loans=valued | {"collateral_value": [1000, 1000, None, None]},
            units={"current_ltv": "percent"},
            settings=graded | {"collateral_index": "prices", "current_conditions": 0.1},
        ),
        "unsecured": register_of(years, settings={"grade_by": {"current_ltv": "auto"}, "current_conditions": 0.1}),
        "worse lately": register_of(
            [("a", start, lgd + n / 400) for start, lgd in ((0, 0.1), (36, 0.8)) for n in range(40)]
        ),
        "kinds": book(
            defaults=[
                *((loan, 0, 1000, 6, "liquidated") for loan in "abcd"),
                *((loan, 4, 1000, None, None) for loan in "ef"),
            ],
            ledger=[(loan, 6, "recovery", amount) for loan, amount in zip("abcd", (900, 900, 300, 300), strict=True)],
            loans=kinds,
            settings={"grade_by": {"kind": "auto", "knd": "auto"}, "min_sample_size": 1},
        ),
        "year on": book(
            defaults=[
                *(("old", 0, 1000, 30, "liquidated"), ("ends", 28, 1000, 40, "liquidated")),
                *(("stays", 29, 1000, None, None), ("last", 42, 1000, None, None)),
            ],
            ledger=[("old", 30, "recovery", 600), ("ends", 40, "recovery", 200), ("stays", 35, "recovery", 500)],
        ),
    }


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("estimates")
    portfolios = {case.name: case_portfolio(case, root / case.name) for case in (CASES / "estimates").iterdir()}
    portfolios |= {name: write_frames(root / name, frames, **keys) for name, (frames, keys) in made_up().items()}
    months = range(-24, 100)
    economy = {"month": map(month, months), "u": [unemployment(n // 12) for n in months]}
    pd.DataFrame(economy | {"p": [100 if n < 11 else 75 for n in months]}).to_csv(root / "macro.csv", index=False)
    macro = {"unemployment": {"file": "macro.csv", "column": "u"}, "prices": {"file": "macro.csv", "column": "p"}}
    return built(root, {"portfolios": portfolios, "macro": macro, "settings": {"discount": 0}})


@pytest.mark.parametrize(
    ("portfolio", "segment", "expected"),
    [
        # Each ends at 0.40. The fixed add-on is 0.15, and paragraph 157's 0.30 come back as a margin.
        ("after_write_off", "(all)", {"long_run_lgd": 0.4, "closed_lgd": 0.7, "final_lgd": 0.85}),
        ("floors", "(all)", {"downturn_lgd": 0.25, "margin_of_conservatism": 0.1, "final_lgd": 0.5}),
        ("good_times", "(all)", {"downturn_lgd": 0.6}),
        ("past_limit", "(all)", {"closed_lgd": 0.6, "long_run_lgd": 0.6, "closed_defaults": 2}),
        ("recent_crisis", "(all)", {"downturn_lgd": 4 / 6, "long_run_lgd": 0.48}),
        ("thin_segment", "unsecured", {"long_run_lgd": 0.9}),
        ("thin_segment", "(all)", {"long_run_lgd": (8 * 0.1 + 4 * 0.9) / 12}),
        ("several windows", "a", {"downturn_lgd": 0.6, "downturn_from": month(12)}),
        ("several windows", "b", {"downturn_lgd": 0.9, "downturn_from": month(0)}),
        ("several windows", "(all)", {"downturn_lgd": 0.75}),
        # EBA/GL/2019/03, paragraph 29: a window that shows no impact gives the long run.
        ("by segment", "b", {"downturn_lgd": 0.7, "downturn_from": month(12), "downturn_basis": "observed"}),
        ("linked", "a", {"long_run_lgd": 0.3, "downturn_lgd": 5 * 0.12, "downturn_series": "unemployment"}),
        # Two years 0.4 apart say more than sixteen loans do.
        ("clustered", "a", {"std_error": 0.2}),
        ("sold", "(all)", {"long_run_lgd": 0.75}),
        # Completed by their own grades, the two open loans lose 0.1 and 0.7.
        ("kinds", "(all)", {"long_run_lgd": 0.4}),
    ],
)
def test_averages(marts, portfolio, segment, expected):
    found = marts.one("long_run_lgd", portfolio=portfolio, segment=segment)
    for column, value in expected.items():
        assert found[column] == (pytest.approx(value) if isinstance(value, float) else value)


@pytest.mark.parametrize(
    ("portfolio", "loan", "expected"),
    [
        ("good_times", "now", {"elbe": 0.2, "lgd_in_default": 0.6, "rwa": 5000}),
        ("thin_segment", "U2", {"elbe": 0.9, "expected_loss": 900}),
        # The case allows 0.4 to 0.6. With A's remainder set apart, B's loss stands alone.
        ("small_rest", "C", {"elbe": 0.4, "expected_loss": 40_000}),
        # Not knowable. The quick sales' recovery falls in a line from month 6 to month 120, and capital assumes none.
        ("long_workouts", "court0", {"elbe": 1 - 1.08**-0.5 * 60 / 114, "lgd_in_default": 1}),
    ],
)
def test_provisions(marts, portfolio, loan, expected):
    found = marts.one("defaulted_exposures", portfolio=portfolio, loan_id=loan)
    assert found[list(expected)].to_dict() == pytest.approx(expected)


def test_each_grade_has_its_own_loss(marts):
    # Its open loan starts at the segment's 0.4, and two passes each close two thirds of the way to 0.1 or 0.7.
    found = marts("defaulted_exposures", portfolio="kinds").set_index("grade")["elbe"]
    assert found.to_dict() == pytest.approx(
        {"kind good, knd unknown": 0.1 + 0.3 / 9, "kind bad, knd unknown": 0.7 - 0.3 / 9}
    )


def test_grades_follow_what_is_known_now(marts):
    """Prices fall by a quarter in month 11, and each loan owes 900."""
    assert marts("defaulted_exposures", portfolio="states").set_index("loan_id")["grade"].to_dict() == {
        "at origination": "current_ltv over 1.1, is_paying false, score over 5",
        "by ratio": "current_ltv up to 0.7, is_paying false, score up to 5",
        "none": "current_ltv unknown, is_paying false, score unknown",
        "revalued": "current_ltv up to 0.7, is_paying true, score up to 5",
    }


def test_the_provision_backtest_on_paper(marts):
    """A year ago ELBE was 0.4. One loan has brought 200. The other has paid 500, and should pay 60% of 500."""
    found = marts.one("provision_backtests", portfolio="year on", segment="(all)")
    np.testing.assert_allclose(
        found[["sample_size", "expected_value", "realised_value"]].astype(float), [2, 1200, 1000]
    )


def test_ltv_grades_leave_current_conditions_to_a_segment_without_collateral(marts):
    curve = marts("in_default_curves", portfolio="unsecured", segment="a", method="eba")
    assert curve["current_conditions_adjustment"].iloc[0] == pytest.approx(0.1)


def test_the_ecbs_test_rejects_an_lgd_in_default_that_the_next_year_exceeded(marts):
    keys = {"segment": "a", "estimate": "lgd_in_default", "months_in_default": 0}
    assert marts.one("backtests", portfolio="worse lately", **keys)["is_rejected"]


@pytest.mark.parametrize(
    ("portfolio", "check_name", "severity"),
    [
        ("after_write_off", "write_offs_completed", "info"),
        ("after_write_off", "downturn_needs_margin", "info"),
        ("long_workouts", "workouts_outlast_history", "warning"),
        ("costly", "elbe_above_100", "warning"),
        ("linked", "downturn_extrapolated", "info"),
        ("by segment", "downturn_segment_unknown", "warning"),
        ("states", "conditions_in_grades", "info"),
        ("kinds", "grade_driver_unknown", "warning"),
    ],
)
def test_findings(marts, portfolio, check_name, severity):
    assert marts.findings(portfolio).loc[check_name, "severity"] == severity


def test_a_margin_answers_the_warning_of_an_unobserved_downturn(marts):
    assert "downturn_needs_margin" not in marts.findings("linked").index
