"""Scenario losses where the network cannot help, and the report on odd and real portfolios."""

import duckdb
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import logit

from tests.support.browser import needs_chromium, open_report
from tests.support.panels import history
from tests.support.workspaces import CASES, SHARED, assert_same, built, needs_shared, tables_in, write_frames
from warehouse.report.page import write_report
from warehouse.simulator import Bank, write_macro, write_tables

BANK = Bank(6000, seed=71, years=12)
JOBLESS = 15.0
SCRIPT = "<script>"
MARKUP = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("scenarios")
    macro = write_macro(BANK, root / "macro/economy.csv")
    last = {name: getattr(BANK.economy, name)[BANK.months - 1] for name in ("unemployment", "gdp")}
    bank = write_tables(BANK, root / "bank") | {"values": {"segment": {"consumer": SCRIPT}}}
    scenarios = {
        "same": {
            "values": {"unemployment": dict.fromkeys(("2017", "2018", "2019"), round(100 * last["unemployment"], 3))}
        },
        # Without unemployment, the network has nothing to say.
        MARKUP: {"values": {"gdp": {"2017-12": 0.94 * last["gdp"], "2018-12": 0.9 * last["gdp"]}}},
        "jobless": {"values": {"unemployment": dict.fromkeys(("2017", "2018", "2019"), JOBLESS)}},
        "long ago": {"values": {"unemployment": {"1990": 20}}},
    }
    config = {"portfolios": {"bank": bank}, "macro": macro, "scenarios": scenarios, "forecasts": {"origins": 2}}
    return built(root, config, ["scenarios"])


@pytest.fixture(scope="module")
def odd_books(tmp_path_factory):
    root = tmp_path_factory.mktemp("odd")
    blank = {
        "loan_months": pd.concat([history("known", [0] * 14, 100.0), history("blank", [0] * 14, None)]),
        "loans": pd.DataFrame({"loan_id": ["known", "blank"], "segment": ["cars", "homes"]}),
    }
    run_off = {"loan_months": pd.concat([history("repaid", [0] * 15, closure="repaid"), history("lost", [0] * 3)])}
    portfolios = {name: write_frames(root / name, book) for name, book in {"blank": blank, "run off": run_off}.items()}
    return built(root, {"portfolios": portfolios}, ["scenarios"])


def test_an_unknown_balance_leaves_the_loss_unknown(odd_books):
    found = odd_books("scenario_losses", portfolio="blank", horizon_months=12).set_index("segment")
    assert found.loc["cars", "performing_exposure"] == 100
    assert found.loc[["homes", "(all)"], ["performing_exposure", "expected_loss"]].isna().all(axis=None)
    assert "no_performing_loss" in odd_books.findings("blank").index


def test_a_book_that_has_run_off_has_nothing_to_lose(odd_books):
    found = odd_books.one("scenario_losses", portfolio="run off", segment="(all)", horizon_months=12)
    assert (found["performing_exposure"], found["expected_loss"]) == (0, 0)


def test_a_scenarios_shift_equals_a_regression_by_statsmodels(marts):
    rate = marts("default_rates", segment="mortgage").set_index("month")["performing_default_rate"].dropna()
    assert rate.between(0, 1, inclusive="neither").all()
    economy = pd.read_csv(marts.workspace.root / "macro/economy.csv", index_col="month", parse_dates=True)
    unemployment = economy["unemployment"]
    design = pd.DataFrame({"lag": logit(rate).shift(), "past_year": unemployment.rolling(12).mean(), "constant": 1})
    fit = sm.OLS(logit(rate).iloc[1:], design.loc[rate.index[1:]]).fit().params
    shift = 0
    for step in range(1, 13):
        shift = fit["lag"] * shift + fit["past_year"] * (JOBLESS - unemployment.iloc[-1]) * step / 12
    found = marts("scenario_losses", segment="mortgage", horizon_months=12).set_index("scenario")["default_rate"]
    assert shift > 0.1
    assert logit(found["jobless"]) - logit(found["base"]) == pytest.approx(shift)


def test_a_scenario_equal_to_the_base_changes_nothing(marts):
    figures = ["segment", "horizon_months", "default_rate", "lgd", "expected_loss", "defaulted_expected_loss"]
    assert_same(marts("scenario_losses", scenario="same")[figures], marts("scenario_losses", scenario="base")[figures])
    assert_same(*(marts("elbe_forecasts", scenario=name).drop(columns="is_extrapolated") for name in ("same", "base")))


def test_a_fall_in_gdp_raises_the_loss_through_the_regression(marts):
    found = marts.one("scenario_losses", scenario=MARKUP, segment="(all)", horizon_months=24)
    assert (found["lgd_source"], found["default_rate_source"]) == ("regression", "conditional")
    assert found["change_from_base"] > 0
    assert marts.findings("bank").loc["scenario_not_applied", "examples"] == "long ago"


def test_the_base_loss_from_its_parts(marts):
    with duckdb.connect(marts.workspace.build_database, read_only=True) as connection:
        query = """
            select default_rate from work.int_scenario_years
            where scenario = 'base' and segment = 'mortgage' order by horizon_months
        """
        [(first,), (second,)] = connection.execute(query).fetchall()
    in_default = marts.one("defaulted_totals", segment="mortgage")
    book = marts.one("default_rates", segment="mortgage", month="2016-12-01")
    performing = (book["balance"] - in_default["balance"]) * marts.one("long_run_lgd", segment="mortgage")[
        "long_run_lgd"
    ]
    expected = [performing * share + in_default["expected_loss"] for share in (first, 1 - (1 - first) * (1 - second))]
    assert list(marts("scenario_losses", scenario="base", segment="mortgage")["expected_loss"]) == pytest.approx(
        expected
    )
    assert first == pytest.approx(book["performing_default_rate"], rel=0.5)


@needs_chromium
def test_users_names_show_as_text(marts):
    text, charts, complaints = open_report(write_report(marts.workspace))
    assert complaints == []
    assert f"Default rate: {SCRIPT}" in text
    assert any(MARKUP in chart for chart in charts)
    assert "This part was not built" in text


@needs_shared
@needs_chromium
def test_the_report_on_real_files_says_what_each_missing_part_needs(tmp_path):
    portfolios = {
        "fannie": {"format": "fannie_mae", "files": f"{SHARED}/data/fannie_2007q3/*"},
        "worked": tables_in(CASES / "worked"),
    }
    text, charts, complaints = open_report(
        write_report(built(tmp_path, {"portfolios": portfolios}, only=None).workspace)
    )
    assert complaints == []
    assert len(charts) >= 8
    assert "Default rate: (none)" not in text
    for need in (
        "min_model_episodes",
        "unemployment_series",
        "a `stress` section",
        "an earlier month",
        "Add `scenarios`",
    ):
        assert need in text
