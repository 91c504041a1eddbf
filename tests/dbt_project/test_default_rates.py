"""Default rates against a loop over loans, and forecasts through dbt."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import root_mean_squared_error

from tests.support.by_hand import number
from tests.support.panels import history, month, random_portfolio
from tests.support.real_arrears import arrears_config
from tests.support.workspaces import SHARED, built, needs_shared, tables_in, write_frames

pytestmark = pytest.mark.long

RANDOM = random_portfolio(41, loans=120, months=34)


def small_panel():
    """At month 12: two loans of the cohort are left, and one is in default."""
    return pd.concat(
        [
            history("pays", [0] * 13, 300.0),
            history("defaults", [0] * 10 + [30, 60, 90], [150.0] * 12 + [100.0]),
            history("already_late", [30] + [90] * 12, 500.0),
            history("new", [90] * 6, 100.0, start=7),
            history("closes", [0] * 13, 250.0, closure="repaid"),
            history("defaults_and_is_sold", [0, 90, 120], 300.0, closure="liquidated"),
        ]
    )


def default_after_closure():
    sold = history("sold", [0, 0, 0], 100.0, closure="repaid")
    stray = history("sold", [90], 100.0, start=5)
    return pd.concat([sold, stray, history("defaults", [0] * 12 + [90], 300.0)])


def late_balance():
    return pd.concat([history("known", [90, 90], 100.0), history("late", [0, 0], [None, 300.0])])


def rates_by_hand(panel, window):
    rows = panel.sort_values("month").assign(t=lambda p: p["month"].map(number))
    rows["bad"] = (rows["days_past_due"] >= 90).fillna(False) | rows["is_default"] | (rows["closure"] == "liquidated")
    rows["bad"] = rows["bad"].astype(bool)
    rows["balance"] = rows.groupby("loan_id")["balance"].ffill()
    book, found = rows[rows["closure"].isna()], []
    for t, now in book.groupby("t"):
        opening = book[(book["t"] == t - window) & (book["days_past_due"] == 0).fillna(False) & ~book["bad"]]
        cohort = now[now["loan_id"].isin(opening["loan_id"])]
        since = rows[rows["t"].between(t - window + 1, t) & rows["bad"]]
        has_defaulted = opening["loan_id"].isin(since["loan_id"])
        found.append(
            [
                np.average(cohort["bad"], weights=cohort["balance"]) if len(cohort) else np.nan,
                np.average(now["bad"], weights=now["balance"]),
                cohort["bad"].mean(),
                np.average(has_defaulted, weights=opening["balance"]) if len(opening) else np.nan,
                has_defaulted.mean(),
            ]
        )
    return np.array(found, float)


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("rates")
    portfolios = {"small": write_frames(root / "small", {"loan_months": small_panel()})}
    portfolios["closed first"] = write_frames(root / "closed", {"loan_months": default_after_closure()})
    portfolios["late balance"] = write_frames(root / "late", {"loan_months": late_balance()})
    write_frames(root / "random", RANDOM)
    portfolios |= {f"window {w}": tables_in(root / "random", settings={"default_rate_months": w}) for w in (3, 6, 12)}
    config = arrears_config("peru") if SHARED.is_dir() else {}
    if config:
        config["scenarios"] = {"jobless": {"values": {"unemployment": {"2000-01": 15}}, "start": "next"}}
    return built(root, config | {"portfolios": portfolios}, ["default_rates"])


def test_a_stray_default_after_a_closure_is_no_default(marts):
    found = marts.one("default_rates", portfolio="closed first", segment="(all)", month=month(12))
    assert found["ever_default_rate"] == pytest.approx(300 / 400)


def test_the_books_balance_is_unknown_until_every_loan_has_one(marts):
    found = marts("default_rates", portfolio="late balance", segment="(all)")
    np.testing.assert_array_equal(found[["loans", "balance", "npl_ratio"]], [[2, np.nan, 1], [2, 400, 0.25]])
    assert "balance_never_known" in marts.findings("late balance").index


def test_a_small_panel_on_paper(marts):
    found = marts.one("default_rates", portfolio="small", segment="(all)", month=month(12))
    expected = {
        "default_rate": 100 / 400,
        "default_rate_by_count": 1 / 2,
        "npl_ratio": 700 / 1000,
        "ever_default_rate": 450 / 1000,
        "ever_default_rate_by_count": 2 / 4,
        "performing_default_rate": 950 / 1500,
    }
    assert found[list(expected)].to_dict() == pytest.approx(expected)
    assert marts("default_rates", portfolio="small", month=month(11))["default_rate"].isna().all()
    assert "series_too_short" in marts.findings("small").index


@pytest.mark.parametrize("window", [3, 6, 12])
def test_an_unruly_panel_equals_a_loop(marts, window):
    columns = ["default_rate", "npl_ratio", "default_rate_by_count", "ever_default_rate", "ever_default_rate_by_count"]
    found = marts("default_rates", portfolio=f"window {window}", segment="(all)")[columns]
    np.testing.assert_allclose(found, rates_by_hand(RANDOM["loan_months"], window))


@needs_shared
def test_a_macro_series_gets_forecasts_scores_and_diagnostics(marts):
    ahead = marts("default_rate_forecasts", series="peru", is_recommended=True)
    assert list(ahead["horizon"]) == [1, 2, 3, 4, 5, 6]
    assert ((ahead["lower_bound"] < ahead["forecast"]) & (ahead["forecast"] < ahead["upper_bound"])).all()
    observed = marts("macro_series", series="peru")["value"]
    walk = marts.one("forecast_scores", series="peru", model="random_walk", horizon=6)
    assert walk["rmse"] == pytest.approx(np.sqrt((observed.diff(6).tail(int(walk["origins"])) ** 2).mean()))
    assert marts("forecast_scores", series="peru")["model"].nunique() == 17
    backtests = marts("forecast_backtests", series="peru", horizon=6)
    forecasts = backtests.pivot_table("forecast", ["origin", "actual"], "model").reset_index()
    for model, score in marts("forecast_scores", series="peru", horizon=6).set_index("model").iterrows():
        fitted = forecasts.dropna(subset=model)
        own, naive = (root_mean_squared_error(fitted["actual"], fitted[name]) for name in (model, "random_walk"))
        assert (score["rmse"], score["rmse_ratio"]) == pytest.approx((own, own / naive))
    assert {"adf", "zivot_andrews", "granger", "johansen_trace_none"} <= set(
        marts("forecast_diagnostics", series="peru")["test"]
    )
    assert "target_is_no_rate" in marts.findings(None).index  # It is negative before 2018.
    assert len(marts("scenario_forecasts", series="peru", scenario="jobless")) == 6
