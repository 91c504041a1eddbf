"""Macro series and scenarios, from the files as they are downloaded to the marts."""

import pandas as pd
import pytest

from tests.support.workspaces import SHARED, built, landed, needs_shared
from warehouse.errors import LgdError

MACRO = SHARED / "data/macro"
# File, column, a period, and the number that the file shows for it.
REAL = [
    ("brazil/bcb_21084.csv", None, "2011-04", 4.67),
    ("brazil/bcb_433.csv", None, "1980-02", 4.62),
    ("brazil/bcb_4390.csv", None, "1987-02", 19.61),
    ("fed_scenarios/2024-Table_2A_Historic_Domestic.csv", "Unemployment rate", "1976-01", 7.7),
    ("fed_scenarios/2024-Table_3A_Supervisory_Baseline_Domestic.csv", "Unemployment rate", "2024-04", 4.1),
    ("fed_scenarios/2024-Table_4A_Supervisory_Severely_Adverse_Domestic.csv", "Real GDP growth", "2024-01", -11.6),
    ("fed_scenarios/2025-Table_3A_Supervisory_Severely_Adverse_Domestic.csv", "unemployment_rate", "2026-07", 10),
    ("peru/Mensuales-20260725-161706.csv", "PD04722MM", "2003-12", 2.5),
    ("peru/bcrp_PN07746EM_crudo.csv", None, "2010-02", -1.03343957113004),
    ("peru/macro_2018_2025_rounded_extract.csv", "desempleo_lima", "2018-02", 8.03),
    ("spain/LRHUTTTTESM156S.csv", None, "1986-04", 20.6),
    ("spain/be0403.csv", "D_BEEA2020", "2013-12", 13.62),
    ("spain/quarterly.csv", "npl_ratio", "1980-10", 3.16),
    ("spain/world_bank_unemployment.csv", "Afghanistan", "1991-01", 12.0310001373291),
    ("us/DRALACBS.csv", None, "1985-04", 4.92),
    ("us/DRBLACBS.csv", None, "1987-07", 6.40),
    ("us/DRCCLACBS.csv", None, "1991-04", 5.48),
    ("us/DRCLACBS.csv", None, "2024-04", 2.74),
    ("us/DRSFRMACBS.csv", None, "2023-01", 1.73),
    ("us/GDPC1.csv", None, "1947-01", 2182.681),
    ("us/GS10.csv", None, "1953-05", 3.05),
    ("us/TB3MS.csv", None, "1934-01", 0.72),
    ("us/UNRATE.csv", None, "2020-04", 14.8),
    ("us/USSTHPI.csv", None, "2025-04", 703.91),
    ("us/quarterly.csv", "DGS10", "1985-01", 11.5865),
]


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("macro")
    days = pd.date_range("2020-01-01", "2020-04-10")
    pd.DataFrame({"day": days, "rate": days.day}).to_csv(root / "daily.csv", index=False)
    (root / "monthly.csv").write_text("m,a\n2020-01,1\n2020-02,2\n2020-03,6\n2020-04,.\n2020-05,4\n2020-06,5\n")
    (root / "quarterly.csv").write_text("q;b\n2020T1;0,5\n2020T2;1,5\n2020T3;9\n")
    macro = {
        "daily": {"file": "daily.csv"},
        "daily end": {"file": "daily.csv", "aggregate": "end", "frequency": "quarterly"},
        "monthly": {"file": "monthly.csv", "unit": "percent"},
        "quarterly": {"file": "quarterly.csv", "unit": "percent"},
        "spread": {"difference": ["monthly", "quarterly"]},
    }
    scenarios = {"typed": {"values": {"monthly": {"2021Q1": 9.5, "2021Q2": 11}}}}
    if SHARED.is_dir():
        macro |= {file: {"file": str(MACRO / file), "column": column, "unit": "percent"} for file, column, *_ in REAL}
        macro["spain"] = {"file": str(MACRO / "spain/world_bank_unemployment.csv"), "country": "ESP"}
        macro |= {"unemployment": macro["us/UNRATE.csv"], "gdp": {"file": str(MACRO / "us/GDPC1.csv")}}
        scenarios["fed"] = {
            "file": str(MACRO / REAL[6][0]),
            "columns": {"unemployment": "Unemployment rate", "gdp": "Real GDP growth"},
            "units": {"unemployment": "percent", "gdp": "annualised_growth"},
        }
    return built(root, {"macro": macro, "scenarios": scenarios}, only=None)


@needs_shared
def test_every_real_file_is_checked():
    assert {file for file, *_ in REAL} == {path.relative_to(MACRO).as_posix() for path in MACRO.rglob("*.csv")}


@needs_shared
@pytest.mark.parametrize(("file", "column", "period", "value"), REAL)
def test_real_files(marts, file, column, period, value):
    assert marts.one("macro_series", series=file, period=f"{period}-01")["value"] == pytest.approx(value / 100)


@needs_shared
def test_real_frequencies_gaps_and_scenarios(marts):
    frequency = marts("macro_series").groupby("series")["frequency"].first()
    assert list(frequency[["spain", REAL[3][0], "brazil/bcb_433.csv"]]) == ["annual", "quarterly", "monthly"]
    assert marts.one("macro_series", series="spain", period="2013-01-01")["value"] == pytest.approx(26.09, abs=0.01)
    assert marts("macro_series", series="us/UNRATE.csv", period="2025-10-01").empty
    growth = marts.one("scenario_paths", scenario="fed", series="gdp", period="2025-01-01")
    assert (growth["value"], growth["unit"]) == (pytest.approx(-0.089), "annualised_growth")


def test_daily_values_are_aligned_by_mean_or_period_end(marts):
    assert marts("macro_series", series="daily")[["value", "is_complete"]].values.tolist() == [
        [16, True],
        [15, True],
        [16, True],
        [5.5, False],
    ]
    assert list(marts("macro_series", series="daily end")["value"]) == [31, 10]


def test_a_spread_is_taken_at_the_coarser_frequency_where_both_series_exist(marts):
    spread = marts("macro_series", series="spread")
    assert list(spread["value"]) == pytest.approx([0.03 - 0.005, 0.045 - 0.015])
    assert list(spread["is_complete"]) == [True, False]


def test_a_gap_is_reported_and_not_filled(marts):
    assert list(marts("macro_series", series="monthly")["period"].dt.month) == [1, 2, 3, 5, 6]
    assert "monthly 2020-04" in marts.findings(None).loc["macro_gap", "examples"]


def test_scenarios_take_the_unit_of_their_series(marts):
    assert list(marts("scenario_paths", scenario="typed")["value"]) == pytest.approx([0.095, 0.11])
    assert list(marts("scenario_paths", scenario="bank_of_spain_2020_scenario_3")["value"]) == pytest.approx(
        [0.217, 0.199]
    )


def test_without_portfolios_the_loan_marts_are_empty_and_say_why(marts):
    assert marts("default_episodes").empty
    assert "no_portfolios" in marts.findings(None).index


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("d,a,b\n2020-01,1,2\n", {}, "holds 2 series. Set `column`"),
        ("d,rate\n2020-01,1\n", {"column": "rat"}, "Did you mean `rate`"),
        ("d,a\n2020-01,0.1\n2020-02,high\n", {}, "line 3: 'high' is not a number"),
        ("d,a\n2020-01,0.1\n2020-13,0.2\n", {}, "line 3: '2020-13' is not a date"),
        ("d,a\n2020-01,0.1\n2020-01,0.2\n", {}, "line 3: .*two different values"),
        ("d,a\n2020-01,0,1\n", {}, "line 2: the row has 3 fields"),
        ("d,a\n2020-01,2.5\n", {}, "line 2: 2.5 is not a fraction.*`unit: percent`"),
        ("d,a\n2020Q1,0.1\n", {"frequency": "monthly"}, "never invented"),
        ("a,b\nx,y\n", {}, "no column of dates"),
    ],
)
def test_refusals(tmp_path, content, keys, message):
    (tmp_path / "s.csv").write_text(content)
    with pytest.raises(LgdError, match=message):
        landed(tmp_path, {"macro": {"reference_rate": {"file": "s.csv"} | keys}}, "macro_observations")
