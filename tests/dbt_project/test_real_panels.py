"""Two real quarterly books, built whole by the command."""

import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.support.rmbs import RMBS, refitted_at, rmbs_macro, rmbs_portfolio
from tests.support.workspaces import ROOT, SHARED, Marts, make_workspace, needs_shared
from warehouse.cli import main

pytestmark = [needs_shared, pytest.mark.long]


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = shutil.copytree(ROOT / "examples/freddie_multifamily", tmp_path_factory.mktemp("panels") / "bank")
    zipfile.ZipFile(SHARED / "data/freddie_multifamily/MLPD_datamart.zip").extractall(root / "data")
    config = yaml.safe_load((root / "lgd.yml").read_text())
    config["portfolios"]["rmbs"] = rmbs_portfolio(discount=0, macro_drivers=["unemployment", "house_prices"])
    config |= {
        "macro": rmbs_macro(),
        "scenarios": {"worse": {"values": {"unemployment": {"2016Q1": 10, "2017Q1": 10}}}},
        "stress": {"rate": "rmbs", "variables": {"unemployment": "diff"}, "threshold": "unemployment", "paths": 1000},
        "forecasts": {"origins": 4},
    }
    workspace = make_workspace(root, config)
    assert main(["build", "-w", str(root)]) == 0
    assert main(["report", "-w", str(root)]) == 0
    return Marts(workspace)


def test_us_rmbs_as_panel_and_register(marts):
    episodes = marts("default_episodes", portfolio="rmbs")
    assert (len(episodes), episodes["realised_lgd"].count()) == (1525, 1160)
    assert episodes["realised_lgd"].mean() == pytest.approx(0.591896, abs=5e-7)
    assert list(marts.one("portfolios", portfolio="rmbs")[["frequency", "default_basis"]]) == ["quarterly", "register"]
    assert not {"register_contradicts_panel", "default_not_in_register"} & set(marts.findings("rmbs").index)


def test_its_one_year_default_rates_from_the_raw_files(marts):
    panel = pd.read_csv(RMBS / "loan_quarters.csv.gz", parse_dates=["month"])
    defaults = pd.read_csv(RMBS / "defaults.csv", parse_dates=["default_date"], index_col="loan_id")["default_date"]
    performing = panel[~panel["is_default"] & panel["closure"].isna()]
    year_end = performing["month"] + pd.DateOffset(years=1)
    expected = (performing["loan_id"].map(defaults) <= year_end).groupby(year_end).mean()[:"2015-03"]
    found = marts("default_rates", portfolio="rmbs", segment="(all)").set_index("month")
    pd.testing.assert_series_equal(
        found["one_year_default_rate"].dropna(), expected, check_names=False, check_index_type=False
    )
    assert found["one_year_default_rate"].idxmax().year in (2008, 2009)


def test_its_workouts_stay_on_the_book_though_the_panel_drops_them(marts):
    register = pd.read_csv(RMBS / "defaults.csv")
    in_default = register.loc[(register["default_date"] <= "2010-03") & ~(register["end_date"] <= "2010-03"), "ead"]
    found = marts.one("default_rates", portfolio="rmbs", segment="(all)", month=pd.Timestamp("2010-03"))
    assert found["npl_ratio"] * found["balance"] == pytest.approx(in_default.sum())


def test_forecasts_stress_and_scenarios_follow_the_quarters(marts):
    ahead = marts("default_rate_forecasts", series="rmbs/(all)", is_recommended=True)
    assert list(ahead["period"]) == list(pd.date_range("2015-04", periods=6, freq="QS"))
    assert set(np.diff(marts("stress_regimes")["period"].drop_duplicates().dt.month) % 3) == {0}
    losses = marts("scenario_losses", portfolio="rmbs", segment="(all)", horizon_months=12).set_index("scenario")
    last = marts("default_rates", portfolio="rmbs", segment="(all)")["performing_default_rate"].iloc[-1]
    print("measured:", losses[["default_rate", "lgd", "expected_loss"]].round(3).T.to_dict())
    assert losses["default_rate_source"].to_dict() == {"base": "unconditional", "worse": "conditional"}
    assert losses.loc["worse", "default_rate"] > 1.1 * losses.loc["base", "default_rate"]
    assert 0.5 < losses.loc["base", "default_rate"] / last < 2


def test_refitted_at_five_dates_it_projects_the_defaults_that_came(tmp_path):
    ratios = refitted_at(tmp_path)["ratio"]
    print("measured:", ratios.round(3).to_dict())
    assert ratios.between(0.7, 1.35).all()
    assert (ratios - 1).abs().mean() < 0.2


def test_the_forest_beats_the_mean_out_of_time_though_its_young_leaves_lack_follow_up(marts):
    scores = marts("lgd_model_scores", portfolio="rmbs", split="out_of_time").set_index("model")
    print("measured:", scores[["rmse", "loss_shortfall"]].round(3).T.to_dict())
    assert scores.loc["forest", "rmse"] < scores.loc["mean", "rmse"]
    assert abs(scores.loc["forest", "loss_shortfall"]) < 0.1
    assert scores["beats_mean"].equals(scores["rmse"] < 0.99 * scores.loc["mean", "rmse"])
    assert set(scores["beats_mean"]) == {True, False}


def test_the_default_network_matches_the_ridge_with_years_left_out(marts):
    scores = marts("elbe_network_scores", portfolio="rmbs", split="leave_one_year_out").set_index("model")
    print("measured:", scores["mse_ratio"].round(3).to_dict())
    assert scores.loc["network_adam", "is_used"]
    assert scores.loc["network_adam", "mse"] <= 1.02 * scores.loc["ridge", "mse"]


def test_multifamily_reconciles_to_its_publishers_summary(marts):
    flows = marts.sql(
        "select kind, sum(amount) as amount from default_episodes join episode_cash_flows "
        "using (portfolio, loan_id, episode_number) where portfolio = 'multifamily' and outcome = 'liquidated' "
        "and origin = 'ledger' group by kind order by kind"
    )
    assert list((flows["amount"] / 1e6).round(1)) == [-26.2, 551.5]
    losses = marts("loss_reconciliation", portfolio="multifamily")
    assert [round(losses[name].sum() / 1e6, 1) for name in ("balance", "recoveries", "costs")] == [701.6, 551.5, 26.2]
    assert losses["computed_loss"].sum() / losses["balance"].sum() == pytest.approx(0.251260, abs=5e-7)
    assert marts("default_episodes", portfolio="multifamily", outcome="liquidated")["realised_lgd"].count() == 73
