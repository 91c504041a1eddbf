"""Rates that are listed by their dates of change, and sheets that hold both history and a projection."""

import pytest

from tests.support.files import export_case, observations, write, xlsx
from tests.support.workspaces import landed
from warehouse.errors import LgdError


@pytest.fixture
def policy_rate(tmp_path):
    return export_case(tmp_path, "policy_rate_change_dates")


def monthly_means(root, config, name="reference_rate"):
    config["macro"][name]["carry_forward"] = True
    rows = landed(root, config, "macro_observations").query("series == @name")
    return rows.groupby(rows["observed_on"].dt.strftime("%Y-%m"))["value"].mean().to_dict()


def notes(root, config):
    return " ".join(landed(root, config, "files")["notes"].dropna())


def test_a_rate_holds_from_its_day_to_the_end_of_the_book(tmp_path, policy_rate):
    means = monthly_means(tmp_path, policy_rate)
    assert (min(means), max(means), len(means)) == ("2020-02", "2024-06", 53)
    # It rose from 3.25 to 3.5 on 15 June 2023.
    assert [means[month] for month in ("2021-06", "2023-06", "2024-06")] == pytest.approx(
        [0.4, (14 * 3.25 + 16 * 3.5) / 30, 4]
    )
    assert notes(tmp_path, policy_rate) == "Its last value, of 2023-09-07, is carried to 2024-06."
    assert max(monthly_means(tmp_path, policy_rate | {"as_of": "2025-02"})) == "2025-02"


def test_without_the_key_nothing_is_filled_and_a_note_names_it(tmp_path, policy_rate):
    assert len(landed(tmp_path, policy_rate, "macro_observations")) == 5
    assert "set `carry_forward: true` under macro.reference_rate" in notes(tmp_path, policy_rate)
    write(tmp_path, {"rate.csv": "date,rate\n" + "".join(f"2021-{month},2\n" for month in (1, 2, 3, 5, 6))})
    assert notes(tmp_path, policy_rate) == ""


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2021-01-01,1 2021-02-10, 2021-04-01,2", [1, 1, 1, 2]),
        ("2021-01-31,1 2021-02-28,2 2021-04-30,3", [1, 2, 2, 3]),
        ("2021Q1,1 2021Q3,2", [1] * 6 + [2] * 3),
    ],
)
def test_blanks_month_ends_and_quarters_are_carried(tmp_path, rows, expected):
    write(tmp_path, {"s.csv": "\n".join(["date,rate", *rows.split()])})
    assert list(monthly_means(tmp_path, {"macro": {"s": {"file": "s.csv"}}}, "s").values()) == expected


def test_the_case_of_a_scenario_below_its_history(tmp_path):
    rows = landed(tmp_path, export_case(tmp_path, "boe_scenario_workbook"), "scenario_values")
    quarters = [f"{year}-{month:02}" for year in (2025, 2026) for month in (1, 4, 7, 10)]
    assert observations(rows) == dict(zip(quarters, [4.7, 4.9, 5.1, 5.3, 5.5, 5.7, 5.9, 6.1], strict=True))


def sheet(heading):
    history = [[f"Q{quarter} 2024", 100 + quarter] for quarter in (1, 2, 3, 4)]
    return xlsx(Data=[[None, "Prices"], ["Historical data", 0], *history, heading, ["Q1 2025", 90], ["Q2 2025", 85]])


@pytest.mark.parametrize("heading", [["Projections"], [" Forecast: ", 0], ["Previsión", "see the notes"]])
def test_one_sheet_gives_the_history_and_the_path(tmp_path, heading):
    write(tmp_path, {"s.xlsx": sheet(heading)})
    scenarios = {"plain": {"file": "s.xlsx"}, "spliced": {"file": "s.xlsx", "splice": True}}
    config = {"macro": {"prices": "s.xlsx"}, "scenarios": scenarios}
    assert list(landed(tmp_path, config, "macro_observations")["value"]) == [101, 102, 103, 104]
    paths = landed(tmp_path, config, "scenario_values").groupby("scenario")["value"].agg(list)
    assert paths.to_dict() == {"plain": [90, 85], "spliced": [104, 90, 85]}
    assert "Left out 2 projected period(s)" in notes(tmp_path, config)


@pytest.mark.parametrize(
    ("heading", "label", "history"),
    [("Scenario", "Adverse", [1, 2]), ("Kind", "Forecast", [1, 2]), ("Kind", "Estimate", [1, 2, 3])],
)
def test_a_column_may_part_them_too(tmp_path, heading, label, history):
    write(tmp_path, {"s.csv": f"{heading},date,rate\nActual,2024Q3,1\nActual,2024Q4,2\n{label},2025Q1,3\n"})
    assert list(landed(tmp_path, {"macro": {"s": "s.csv"}}, "macro_observations")["value"]) == history


@pytest.mark.parametrize("heading", [["Women"], ["Projections", 95]])
def test_a_row_that_may_mean_something_else_is_refused(tmp_path, heading):
    write(tmp_path, {"s.xlsx": sheet(heading)})
    with pytest.raises(LgdError, match=f"line 7: '{heading[0]}' is not a date"):
        landed(tmp_path, {"macro": {"prices": "s.xlsx"}}, "macro_observations")
