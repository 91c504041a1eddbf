"""The stress test through dbt, on real Spanish and US series and on one that is too short."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import logit
from statsmodels.tsa.api import VAR

from tests.support.workspaces import SHARED, built, needs_shared

pytestmark = pytest.mark.long

MACRO = SHARED / "data/macro"
VARIABLES = {"gdp": "log_diff", "spread": "level", "unemployment": "diff"}


def percent(file, column=None):
    return {"file": str(MACRO / file), "column": column, "unit": "percent"}


@pytest.fixture(scope="module")
def spain(tmp_path_factory):
    macro = {name: percent("spain/quarterly.csv", name) for name in ("npl_ratio", "spread", "unemployment")}
    macro["gdp"] = percent("spain/quarterly.csv", "gdp") | {"unit": None}
    stress = {"rate": "npl_ratio", "variables": VARIABLES, "threshold": "spread", "until": "2009Q1", "lags": 1}
    scenarios = {
        "worse": {"values": {"unemployment": {"2009Q2": 19, "2010Q1": 25, "2011Q1": 30}}},
        "better": {"values": {"unemployment": {"2009Q2": 16.5, "2011Q1": 12}}},
        "covid": {"shipped": "bank_of_spain_2020_scenario_3"},
        "covid now": {"shipped": "bank_of_spain_2020_scenario_3", "start": "next"},
    }
    config = {"macro": macro, "stress": stress | {"backtest_from": ["2006Q1", "2007Q1"]}, "scenarios": scenarios}
    return built(tmp_path_factory.mktemp("spain"), config, ["stress"])


@pytest.fixture(scope="module")
def united_states(tmp_path_factory):
    macro = {
        "arrears": percent("us/DRALACBS.csv"),
        "unemployment": percent("us/UNRATE.csv"),
        "long": percent("us/GS10.csv"),
        "short": percent("us/TB3MS.csv"),
        "spread": {"difference": ["long", "short"]},
        "gdp": str(MACRO / "us/GDPC1.csv"),
    }
    fed = {
        "file": str(MACRO / "fed_scenarios/2025-Table_3A_Supervisory_Severely_Adverse_Domestic.csv"),
        "columns": {"unemployment": "Unemployment rate", "gdp": "Real GDP growth"},
        "units": {"gdp": "annualised_growth"},
    }
    stress = {"rate": "arrears", "variables": VARIABLES, "threshold": "spread", "until": "2024Q4", "exclude": ["2020"]}
    return built(
        tmp_path_factory.mktemp("us"), {"macro": macro, "stress": stress, "scenarios": {"fed": fed}}, ["stress"]
    )


def medians(marts, model):
    return marts("stress_percentiles", model=model, horizon=8, percentile=0.5).set_index("scenario")["rate"]


@needs_shared
def test_spain_has_the_known_own_lag_coefficient_and_equals_statsmodels(spain):
    found = spain("stress_coefficients", model="var1", equation="npl_ratio").set_index("term")["coefficient"]
    assert found["npl_ratio_lag1"] == pytest.approx(0.554, abs=5e-4)
    raw = pd.read_csv(MACRO / "spain/quarterly.csv", index_col=0).loc[:"2009Q1"]
    columns = [
        logit(raw["npl_ratio"] / 100).diff(),
        np.log(raw["gdp"]).diff(),
        raw["spread"] / 100,
        raw["unemployment"].diff() / 100,
    ]
    expected = VAR(pd.concat(columns, axis=1).dropna().to_numpy()).fit(1).params[:, 0]
    np.testing.assert_allclose(
        found[["constant", "npl_ratio_lag1", "gdp_lag1", "spread_lag1", "unemployment_lag1"]], expected
    )
    assert spain("stress_coefficients", model="mtar2", equation="npl_ratio", term="npl_ratio_lag1").empty


@needs_shared
def test_spains_marts_are_ready_for_a_fan_chart(spain):
    fan = spain("stress_percentiles", scenario="base")
    assert len(fan) == 4 * 8 * 10
    assert (fan["period"].min(), fan["period"].max()) == (pd.Timestamp("2009-04-01"), pd.Timestamp("2011-01-01"))
    assert fan.groupby(["model", "horizon"])["rate"].is_monotonic_increasing.all()
    regimes, chosen = spain("stress_regimes").dropna(), spain.one("stress_threshold_search", is_chosen=True)
    assert (
        (regimes["regime"] == "low").sum()
        == (regimes["switch_value"] <= chosen["threshold"]).sum()
        == chosen["low_periods"]
    )
    assert len(spain("stress_backtests")) == 4 * 2 * 8
    assert len(spain("stress_sensitivity")) == 4 * 9 * 2 * 5


@needs_shared
def test_scenarios_and_shocks_move_the_rate_the_right_way(spain):
    rates = medians(spain, "var2")
    assert rates["better"] < rates["covid now"] < rates["worse"]
    assert (rates.filter(like="shock_") > rates["base"]).sum() == 3
    assert spain.findings(None).loc["stress_scenario_unused", "examples"] == "covid"


@needs_shared
def test_the_united_states_without_2020_under_the_feds_scenario(united_states):
    fitted = united_states("stress_regimes").dropna()["period"].dt.year
    assert {2019, 2021} <= set(fitted)
    assert not {2020, 2025} & set(fitted)
    for model in ("var1", "var2", "mtar1", "mtar2"):
        assert medians(united_states, model)["fed"] > 1.2 * medians(united_states, model)["base"]
    is_rejected = united_states.one("stress_diagnostics", test="tsay", is_chosen=True)["p_value"] < 0.05
    assert ("stress_linear" in united_states.findings(None).index) != is_rejected
