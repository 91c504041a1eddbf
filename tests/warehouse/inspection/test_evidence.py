"""`lgd inspect` tests each guess against the rows, and asks where none holds."""

import re

import pytest

from tests.support.files import REGISTER, export_case, observations, xlsx
from tests.support.workspaces import SHARED, landed, needs_shared
from warehouse.core.input_tables import INPUT_TABLES, InputColumn


def comments(text):
    return " ".join(re.findall(r"^ *# +(.*)", text, re.MULTILINE))


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def panel(header, cells):
    """Four loans over six months. A is a month later each month, and the others are current."""
    rows = ([loan, f"2024-0{n}-28", *cells(n, 30 * (n - 1) * (loan == "A"))] for loan in "ABCD" for n in range(1, 7))
    return table(f"Loan ID,{header}", rows)


def mapped(config, name="loan_months"):
    return config["portfolios"]["book"]["columns"][name]


def test_the_case_of_an_instalment(inspect, tmp_path):
    export_case(tmp_path, "instalment_as_arrears")
    text, config = inspect({"panel.csv": None})
    rows = landed(tmp_path, config, "tables_loan_months")
    assert rows["past_due_amount"].isna().all()
    assert rows.query("days_past_due == 90")[["loan_id", "month"]].astype(str).values.tolist() == [
        ["L1", "2024-04-01"],
        ["L2", "2024-04-01"],
    ]
    assert "QUESTION: Is 'AmountDue' `past_due_amount`?" in comments(text)


def test_the_case_of_a_panel_with_a_payment_type(inspect, tmp_path):
    export_case(tmp_path, "panel_drafted_as_ledger")
    text, config = inspect({"panel.csv": None})
    assert config["portfolios"]["book"]["columns"] == {
        "loan_months": {
            "loan_id": "loanID",
            "month": "reportingPeriodEndDate",
            "balance": "reportPeriodEndActualBalanceAmount",
            "interest_rate": "reportPeriodInterestRatePercentage",
        }
    }
    assert re.search(r"QUESTION: Which column is `days_past_due`\?.* It may be 'paymentStatusLoanCode'", comments(text))


def test_the_case_of_a_sheet_of_definitions(inspect, tmp_path):
    export_case(tmp_path, "contents_sheet_as_loans")
    _, config = inspect({"scenario.xlsx": None})
    assert list(config) == ["macro"]
    assert landed(tmp_path, config, "macro_observations").groupby("series")["value"].max().to_dict() == {
        "real_gdp": 522_000,
        "unemployment": 4.55,
    }


@pytest.mark.parametrize(
    ("file", "series", "first"),
    [("hpi.csv", "index_sa_no", ("2020-01", 101.5)), ("databank.csv", "unemployment_sudland", ("2019-01", 11.2))],
)
def test_the_case_of_macro_tables_with_codes(inspect, tmp_path, file, series, first):
    export_case(tmp_path, "fhfa_master_as_loans")
    _, config = inspect({file: None})
    rows = landed(tmp_path, config, "macro_observations")
    assert (list(config), min(observations(rows[rows["series"] == series]).items())) == (["macro"], first)


def test_the_case_of_a_scenario_beside_its_history(inspect, tmp_path):
    export_case(tmp_path, "scenario_drafted_as_history")
    _, config = inspect({"adverse.csv": None, "history.csv": None})
    assert config["macro"] == {"unemployment": {"file": "history.csv", "unit": "percent"}}
    path = landed(tmp_path, config, "scenario_values")
    assert (set(path["series"]), list(path["value"])) == ({"unemployment"}, [5.2, 5.8, 6.4, 7, 7.6, 8.2, 8.8, 9.4])


def test_a_sheet_that_marks_its_projections_is_both(inspect, tmp_path):
    export_case(tmp_path, "boe_scenario_workbook")
    _, config = inspect({"scenario.xlsx": None})
    for name, last in (("macro_observations", "2024-10"), ("scenario_values", "2026-10")):
        assert max(observations(landed(tmp_path, config, name))) == last


@needs_shared
def test_the_federal_reserves_files(inspect, tmp_path):
    _, config = inspect({str(SHARED / "data/macro/fed_scenarios"): None})
    assert {"Historic" in series["file"] for series in config["macro"].values()} == {True}
    paths = landed(tmp_path, config, "scenario_values").query("series == 'unemployment'")
    assert sorted(paths.groupby("scenario")["value"].max()) == [4.3, 10, 10]


HISTORY = table("date,Unemployment rate", [(f"2024Q{n}", 4 + n) for n in (1, 2, 3, 4)])
PATH = table("date,Unemployment rate", [("2025Q1", 9), ("2025Q2", 10)])


def test_a_scenario_with_no_column_to_say_so(inspect):
    _, config = inspect({"a_stress.csv": PATH, "b.csv": HISTORY})
    assert (config["macro"]["unemployment"]["file"], config["scenarios"]["a_stress"]["file"]) == (
        "b.csv",
        "a_stress.csv",
    )
    text, config = inspect({"a.csv": PATH, "b.csv": HISTORY})
    assert config["macro"]["unemployment"]["file"] == "b.csv"
    assert "or a scenario" in comments(text)


def test_scenarios_in_one_long_file_and_one_with_no_history(inspect, tmp_path):
    rows = [("Actual", "2024Q3", 4), ("Actual", "2024Q4", 5), ("Base", "2025Q1", 6), ("Base", "2025Q2", 7)]
    rows += [("Bad", "2025Q1", 8), ("Bad", "2025Q2", 9)]
    _, config = inspect({"all.csv": table("Scenario,date,Unemployment rate", rows)})
    assert list(landed(tmp_path, config, "macro_observations")["value"]) == [4, 5]
    paths = landed(tmp_path, config, "scenario_values").groupby("scenario")["value"].agg(list)
    assert paths.to_dict() == {"bad": [8, 9], "base_2": [6, 7]}
    text, config = inspect({"all.csv": table("Scenario,date,Unemployment rate", rows[4:])})
    assert (config, "QUESTION: all.csv holds a scenario" in text) == ({}, True)


@pytest.mark.parametrize(
    ("arrears", "is_taken"),
    [(lambda days: 2 * days, True), (lambda days: 60, False), (lambda days: 60 * (days == 0), False)],
)
def test_arrears_are_owed_when_late_and_only_then(inspect, arrears, is_taken):
    _, config = inspect({"p.csv": panel("Date,Balance,DPD,Amount due", lambda n, days: [900, days, arrears(days)])})
    assert ("past_due_amount" in mapped(config)) is is_taken


@pytest.mark.parametrize("heading", ["Amount due", "Due"])
def test_an_instalment_is_not_the_days_either(inspect, heading):
    text, config = inspect({"p.csv": panel(f"Date,Balance,{heading}", lambda n, days: [1000 - n, 60])})
    assert list(mapped(config)) == ["month"]
    assert "Which column is `days_past_due`?" in text


def test_the_date_that_tells_a_loans_rows_apart_is_the_month(inspect):
    _, config = inspect(
        {"p.csv": panel("Cut-off date,Report date,Balance,DPD", lambda n, days: ["2024-07-15", 9, days])}
    )
    assert mapped(config)["month"] == "Cut-off date"


def test_one_months_snapshot_is_a_panel_and_no_register(inspect):
    rows = [(f"L{n}", "2024-06-30", 100 * n) for n in range(1, 9)]
    _, config = inspect({"june.csv": table("Loan ID,Date,Balance", rows)})
    assert list(config["portfolios"]["book"]["columns"]) == ["loan_months"]


def test_a_ledger_with_a_running_balance_is_a_ledger(inspect):
    _, config = inspect({"x.csv": panel("Date,Type,Amount,Balance", lambda n, days: ["Payment", 50, 900 - 50 * n])})
    assert list(config["portfolios"]["book"]["columns"]) == ["cash_flows"]


def test_an_end_before_the_default_is_not_its_end(inspect):
    rows = [(n, "2022-06-30", 100, f"2019-0{n}-28") for n in range(1, 5)]
    text, config = inspect({"d.csv": table("loan_id,default_date,ead,Closing date", rows)})
    assert "columns" not in config["portfolios"]["book"]
    assert "it is often before default_date" in comments(text)


def test_a_panel_with_a_date_of_sale_is_no_register(inspect):
    rows = [(loan, f"period {n}", 900 - n, "2024-06-28" * (n == 9)) for loan in "ABC" for n in range(10)]
    text, config = inspect({"x.csv": table("Loan ID,When,Balance,Sold on", rows)})
    assert list(config["portfolios"]["book"]) == ["format", "loan_months"]
    assert "Which column is `month`?" in text


def test_two_sheets_of_definitions_do_not_vouch_for_each_other(inspect):
    index = [["Code", "Title"], ["T1", "Assets"], ["T2", "Losses"]]
    fields = [["Code", "Field", "Type"], ["T1", "a", "text"], ["T1", "b", "date"], ["T2", "c", "text"]]
    assert inspect({"dictionary.xlsx": xlsx(Index=index, Fields=fields)})[1] == {}


def test_repeated_loans_are_asked_about(inspect):
    text, _ = inspect({"d.csv": "loan_id,default_date,ead\n" + "A,2020-01,5\n" * 4})
    assert "has 1 different value(s) in 4 rows" in comments(text)


@pytest.mark.parametrize(
    "header",
    ["Code,Date,Value", "Region,Date,Sales", "Series ID,Month,Balance", "geo,TIME_PERIOD,OBS_VALUE"],
)
def test_a_long_table_of_series_is_no_book(inspect, header):
    rows = [(code, f"2024-0{n}-01", 100.5 + n) for code in ("ES", "IT") for n in range(1, 7)]
    _, config = inspect({"x.csv": table(header, rows), "register.csv": REGISTER})
    assert (list(config["portfolios"]["book"]), len(config["macro"])) == (["format", "defaults"], 2)


def test_a_list_with_a_vague_id_is_loans_only_if_it_has_the_books_loans(inspect):
    register = [["loan_id", "default_date", "ead"], *([n, "2020-01", 5] for n in range(1, 21))]
    contents = [["No.", "Title"], [1, "Defaults"], [2, "Terms"]]
    terms = [["Ref", "Score"], *([n, 700] for n in range(1, 41))]
    text, config = inspect({"b.xlsx": xlsx(Contents=contents, Defaults=register, Terms=terms)})
    assert config["portfolios"]["book"]["loans"] == {"file": "b.xlsx", "sheet": "Terms"}
    assert "It is left out. b.xlsx [Contents]" in comments(text)


@pytest.fixture
def declared(monkeypatch):
    """Declare each of these columns, as `name:kind` with `!` if it is required, unless the table has it."""

    def declare(table, columns):
        known = {column.name: column for column in INPUT_TABLES.get(table, ())}
        for name, kind in (column.split(":") for column in columns.split()):
            known.setdefault(name, InputColumn(name, kind.rstrip("!"), "double", is_required=kind.endswith("!")))
        monkeypatch.setitem(INPUT_TABLES, table, tuple(known.values()))

    declare("loans", "interest_rate:rate repayment:text balloon_amount:amount interest_only_until:month")
    declare("loans", "instalment:amount rating:text currency:text exposure_class:text collateral_type:text")
    declare("loans", "annual_sales:amount is_cancellable:flag")
    declare("loan_months", "rating:text maturity_date:month is_watchlist:flag reported_ecl:amount reported_stage:ratio")
    declare("own_estimates", "loan_id:id segment:text rating:text scenario:text horizon_months:ratio")
    declare("own_estimates", "pd:ratio lgd:ratio ead:amount purpose:text")
    declare("control_totals", "month:month! entity:text segment:text balance:amount! loans:amount")


@pytest.mark.usefixtures("declared")
def test_the_terms_of_a_loan_and_its_standing(inspect):
    terms = {
        "interest_rate": ("Tipo de interés", 0.05),
        "repayment": ("Repayment type", "annuity"),
        "balloon_amount": ("Balloon payment", 500),
        "interest_only_until": ("IO end date", "2025-01-31"),
        "instalment": ("Monthly payment", 60.5),
        "rating": ("Rating at origination", "BB"),
        "currency": ("Moneda", "EUR"),
        "exposure_class": ("Asset class", "corporate"),
        "collateral_type": ("Tipo de garantía", "residential"),
        "annual_sales": ("Annual turnover", 9000),
        "is_cancellable": ("Unconditionally cancellable", "N"),
    }
    headings, cells = zip(*terms.values(), strict=True)
    loans = table(",".join(["loan_id", "Current rating", *headings]), [(loan, "C", *cells) for loan in "ABCD"])
    standing = "Date,Balance,DPD,Current rating,Maturity,Watch list,Provision,IFRS 9 stage"
    months = panel(standing, lambda n, days: [900, days, "B", "2030-01-31", "N", 4.5, 1 + (days > 30)])
    _, config = inspect({"a.csv": loans, "b.csv": months})
    assert mapped(config, "loans") == {ours: theirs for ours, (theirs, _) in terms.items()}
    assert [mapped(config)[ours] for ours in ("rating", "maturity_date", "is_watchlist", "reported_ecl")] == [
        "Current rating",
        "Maturity",
        "Watch list",
        "Provision",
    ]
    assert mapped(config)["reported_stage"] == "IFRS 9 stage"


@pytest.mark.usefixtures("declared")
@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("Segment,Rating,Probability of default,LGD", [("x", "A", 0.01, 0.4), ("x", "B", 0.05, 0.4)], "own_estimates"),
        ("Loan ID,PD,LGD", [("A", 0.01, 0.4), ("B", 0.05, 0.4)], "own_estimates"),
        ("Loan ID,Balance", [("A", 900), ("B", 800)], "loans"),
        ("Loan ID,Origination date,PD", [("A", "2019-01", 0.01), ("B", "2019-02", 0.05)], "loans"),
        ("Month,GL balance,Number of loans", [("2020-01", 9000, 12), ("2020-02", 8000, 11)], "control_totals"),
        ("month,segment,balance,loans", [("2020-01", "x", 9000, 12), ("2020-01", "y", 8000, 11)], "control_totals"),
    ],
)
def test_tables_that_may_have_no_loan_id(inspect, header, rows, expected):
    _, config = inspect({"x.csv": table(header, rows), "register.csv": REGISTER})
    assert (list(config), config["portfolios"]["book"].get(expected)) == (["portfolios"], {"file": "x.csv"})


def test_own_estimates_in_percent(inspect, tmp_path):
    rows = [("A", 12, 0.5, "Provision"), ("B", 12, 4, "Provision")]
    _, config = inspect({"x.csv": table("Grade,Horizon (months),PD (%),Use", rows), "register.csv": REGISTER})
    found = landed(tmp_path, config, "tables_own_estimates")
    assert found[["rating", "horizon_months", "pd", "purpose"]].values.tolist() == [
        ["A", 12, 0.005, "provision"],
        ["B", 12, 0.04, "provision"],
    ]
