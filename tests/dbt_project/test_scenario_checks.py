"""Scenarios that cannot be meant as they are written, and the Federal Reserve's as it publishes them."""

import pytest

from tests.support.real_arrears import arrears_config
from tests.support.workspaces import CASES, SHARED, built, landed, needs_shared
from warehouse.errors import LgdError

pytestmark = pytest.mark.long

HISTORY, PATH = (CASES / "scenarios" / name for name in ("history.csv", "path.csv"))
FED = SHARED / "data/macro/fed_scenarios"
MACRO = {
    "arrears": {"file": HISTORY, "column": "arrears", "unit": "percent"},
    "gdp": {"file": HISTORY, "column": "growth", "unit": "percent"},
    "unemployment": {"file": HISTORY, "column": "jobless", "unit": "percent"},
    "hpi": {"file": HISTORY, "column": "houses"},
}
STRESS = {
    "rate": "arrears",
    "variables": {"gdp": "level", "unemployment": "diff", "hpi": "log_diff"},
    "threshold": "unemployment",
    "lags": 1,
    "paths": 5000,
}


def from_file(columns, **keys):
    return {"file": PATH, "columns": columns, **keys}


def typed(series, first, last, **keys):
    return {"values": {series: {"2025Q1": first, "2026Q4": last}}, **keys}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("checks")
    (root / "wide.csv").write_text("Date,Unemployment,Oil\n2025Q1,6.2,80\n2025Q2,6.4,90\n")
    scenarios = {
        "growth on growth": from_file({"gdp": "Growth"}, units={"gdp": "annualised_growth"}),
        "both named": from_file({"unemployment": "Jobless", "hpi": "Houses"}),
        "other base": from_file({"hpi": "Houses flat other base", "unemployment": "Jobless"}),
        "flat": typed("hpi", 200, 200),
        "as fractions": typed("unemployment", 0.07, 0.10),
        "jobless": typed("unemployment", 7, 10),
        "meant": typed("unemployment", 16, 16, allow_jump=True),
        "spliced flat": from_file({"hpi": "Houses flat other base"}, splice=True),
        "spliced": {"values": {"hpi": {"2024Q4": 400, "2025Q1": 388, "2026Q4": 320}}, "splice": ["hpi"]},
        "falling": typed("hpi", 194, 160),
        "wide": {"file": "wide.csv"},
    }
    return built(root, {"macro": MACRO, "stress": STRESS, "scenarios": scenarios}, ["stress"])


def medians(marts, model="var1"):
    return marts("stress_percentiles", model=model, horizon=8, percentile=0.5).set_index("scenario")["rate"]


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        ("growth on growth", 0.0595),
        ("both named", 0.0693),
        ("flat", 0.0283),
        ("spliced flat", 0.0283),
        ("jobless", 0.0282),
    ],
)
def test_each_path_gives_the_median_of_its_control(marts, scenario, expected):
    assert medians(marts)[scenario] == pytest.approx(expected, abs=5e-5)


def test_a_path_on_another_scale_takes_its_whole_scenario_out(marts):
    assert not {"other base", "as fractions"} & set(medians(marts).index)
    assert "meant" in medians(marts).index
    finding = marts.findings(None).loc["scenario_jumps"]
    assert finding["severity"] == "warning"
    assert finding["examples"] == "as fractions: unemployment from 0.06 to 0.0007; other base: hpi from 200 to 300"


def test_a_splice_keeps_the_first_periods_growth_where_the_path_overlaps(marts):
    assert medians(marts)["spliced"] == pytest.approx(medians(marts)["falling"])
    assert marts.findings(None).loc["splice_without_overlap", "examples"] == "spliced flat hpi"


def test_a_column_that_moves_nothing_is_named(marts):
    assert marts.findings(None).loc["scenario_column_unused", "examples"] == "oil"


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (from_file({"unemployment": "Jobless", "house_prices": "Houses"}), "columns names 'house_prices'.*hpi"),
        (typed("unemploymnet", 7, 10), "Did you mean `unemployment`"),
        (typed("hpi", 1, 2, units={"hip": "level"}), "units names 'hip'"),
        ({"file": PATH}, "'growth' is no series under `macro`.*scenarios.bad.columns"),
        (typed("unemployment", 7, 10, splice="unemployment"), "is no index"),
        (typed("unemployment", 7, 10, units={"unemployment": "annualised_growth"}), "is no index"),
    ],
)
def test_refusals(tmp_path, scenario, message):
    with pytest.raises(LgdError, match=message):
        landed(tmp_path, {"macro": MACRO, "scenarios": {"bad": scenario}}, "scenario_values")


def test_a_heading_that_is_another_name_of_a_series_is_refused(tmp_path):
    (tmp_path / "path.csv").write_text("Date,unemployment,house_prices\n2025Q1,7,190\n")
    with pytest.raises(LgdError, match="'house_prices' is no series"):
        landed(tmp_path, {"macro": MACRO, "scenarios": {"bad": {"file": "path.csv"}}}, "scenario_values")


def test_weights_over_one_are_refused(tmp_path):
    scenarios = {name: typed("hpi", 200, 200, weight=0.6) for name in "ab"}
    with pytest.raises(LgdError, match=r"weights sum to 1\.2"):
        landed(tmp_path, {"macro": MACRO, "scenarios": scenarios}, "scenarios")


@pytest.fixture(scope="module")
def fed(tmp_path_factory):
    headings = {"unemployment": "Unemployment rate", "gdp": "Real GDP growth"}
    prices, historic = "House Price Index (Level)", FED / "2024-Table_2A_Historic_Domestic.csv"
    rates = ("DRALACBS", "DRBLACBS", "DRCCLACBS", "DRCLACBS", "DRSFRMACBS")
    macro = {name: {"file": historic, "column": column, "unit": "percent"} for name, column in headings.items()}
    macro |= {name: {"file": FED.parent / f"us/{name}.csv", "unit": "percent"} for name in rates}
    macro |= {"house_prices": {"file": FED.parent / "us/USSTHPI.csv"}}
    severe = FED / "2024-Table_4A_Supervisory_Severely_Adverse_Domestic.csv"
    recipe = {"file": severe, "columns": headings, "units": {"gdp": "annualised_growth"}}
    scenarios = {
        "recipe": recipe,
        "with prices": recipe
        | {"file": [historic, severe], "columns": headings | {"house_prices": prices}, "splice": "house_prices"},
        "unspliced": {"file": severe, "columns": {"house_prices": prices}},
        "as fractions": {"values": {"unemployment": {"2024Q1": 0.056, "2025Q4": 0.1}}},
    }
    variables = {"gdp": "level", "unemployment": "diff"}
    config = {
        "as_of": "2023-12",
        "macro": macro,
        "scenarios": scenarios,
        "forecasts": {"targets": rates, "horizon": 8, "origins": 1},
        "stress": STRESS | {"rate": "DRCCLACBS", "variables": variables},
    }
    return built(tmp_path_factory.mktemp("fed"), config, ["stress", "default_rates"])


@needs_shared
def test_the_feds_severely_adverse_scenario_raises_every_us_series(fed):
    ahead = fed("scenario_forecasts", horizon=8)
    print("measured:", ahead.pivot_table("forecast", "series", "scenario").round(4), ahead["base_forecast"].unique())
    assert ahead["scenario"].value_counts().to_dict() == {"recipe": 5, "with prices": 5}
    assert (ahead["forecast"] > ahead["base_forecast"]).all()
    assert fed.one("scenario_paths", scenario="recipe", series="gdp", period="2024-01-01")["value"] == pytest.approx(
        -0.116
    )
    assert fed.findings(None).loc["scenario_jumps", "affected"] == 2


@needs_shared
def test_a_var_that_a_recession_lowers_is_warned_of(fed):
    rates = fed("stress_percentiles", percentile=0.5).pivot_table("rate", ["model", "horizon"], "scenario")
    lowered = {model for (model, _), row in rates.iterrows() if row["recipe"] < row["base"]}
    print("measured: lowered", lowered, fed.findings(None)["examples"].get("stress_wrong_way"))
    assert lowered
    assert fed.findings(None).loc["stress_wrong_way", "severity"] == "warning"


@needs_shared
def test_the_unemployment_that_came_after_june_2007_raises_arrears(tmp_path):
    us, spain = arrears_config("us"), arrears_config("spain")
    macro = spain["macro"] | us["macro"] | {"spanish_unemployment": spain["macro"]["unemployment"]}
    scenarios = {
        country: {"file": macro[name]["file"], "columns": {name: heading}}
        for country, name, heading in (("us", "unemployment", "UNRATE"), ("spain", "spanish_unemployment", "value"))
    }
    forecasts = {"targets": [*us["forecasts"]["targets"], "spain"], "horizon": 24, "origins": 1}
    config = {"as_of": "2007-06", "macro": macro, "scenarios": scenarios, "forecasts": forecasts}
    found = built(tmp_path, config, ["default_rates"]).sql(
        "from scenario_forecasts where starts_with(series, scenario) and period between '2009-04-01' and '2009-06-01'"
    )
    print("measured:", found.groupby("series")[["forecast", "base_forecast"]].last().round(4))
    assert found["series"].nunique() == 6
    assert (found["forecast"] > found["base_forecast"]).all()
