"""What spreadsheets, ledgers, SAS and Stata export is read as it was meant, or refused with the remedy."""

from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest

from tests.support.files import book_rows, months, stata, write, xls, xlsx
from tests.support.workspaces import landed
from warehouse.config.loader import load_config
from warehouse.core.dates import read_dates
from warehouse.core.input_tables import TABLE_TYPES
from warehouse.errors import LgdError
from warehouse.landing.land import land
from warehouse.reading import limits, statistical, table
from warehouse.workspace import Workspace

REGISTER = ["loan_id", "default_date", "ead", "interest_rate", "notes"]
DAY = (date(2020, 1, 31), "yyyy-mm-dd")
LEDGER = "loan_id;date;kind;amount\n"


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_a_cell_that_shows_a_percentage_is_one_whatever_the_unit(tmp_path, workbook):
    rates = [(0.06375, "0.000%"), (0.07, "0%"), (6.5, '0.0"%"'), 8]
    rows = [[loan, DAY, 1234.5, rate, "#REF!"] for loan, rate in zip("abcd", rates, strict=True)]
    content = workbook(Data=[["Defaults"], REGISTER, *rows])
    found = book_rows(tmp_path, "defaults", content, units={"interest_rate": "percent"}, decimal=",")
    assert list(found["interest_rate"]) == pytest.approx([0.06375, 0.07, 0.065, 0.08])
    assert (set(found["ead"]), set(months(found["default_date"]))) == ({1234.5}, {"2020-01"})


@pytest.mark.parametrize(
    ("workbook", "row", "message"),
    [
        (xlsx, ["a", DAY, 1, "#DIV/0!"], "cell D2: the spreadsheet shows the error '#DIV/0!'"),
        (xlsx, ["a", DAY, 1, "=C2/100"], "cell D2: its formula has no saved value"),
        (xlsx, ["#REF!", DAY, 1], "cell A2: the spreadsheet shows the error"),
        (xls, ["a", DAY, 1, "#REF!"], "cell D2: the spreadsheet shows the error '#REF!'"),
    ],
)
def test_a_broken_cell_is_named(tmp_path, workbook, row, message):
    with pytest.raises(LgdError, match=rf"file \[Data\], line 2, .*{message}"):
        book_rows(tmp_path, "defaults", workbook(Data=[REGISTER, row]))


def test_a_failed_look_up_and_a_drivers_error_are_unknown_and_noted(tmp_path):
    rows = [["loan_id", "segment", "dti"], ["A", "#N/A", "#DIV/0!"], ["B", "x", (0.4, "0%")]]
    found = book_rows(tmp_path, "loans", xlsx(Data=rows))
    assert (list(found["segment"].isna()), list(found["drivers"])) == ([True, False], [{"dti": None}, {"dti": "0.4"}])
    with duckdb.connect(tmp_path / ".lgd/build.duckdb") as connection:
        assert "no value: B2, C2" in connection.execute("select max(notes) from landing.files").fetchall()[0][0]


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_line_breaks_in_cells_and_headings(tmp_path, ending):
    lines = ['loan_id,"default\ndate",ead,notes', 'a,2020-01,1,"x\r\ny"', ",,,", 'b,2020-01,2,"x\nTotal due"', ""]
    assert list(book_rows(tmp_path, "defaults", ending.join(lines))["ead"]) == [1, 2]


@pytest.mark.parametrize(
    ("entries", "keys", "expected"),
    [
        (["recovery;1.200,50 €", "cost; -   € "], {}, [("cost", 0), ("recovery", 1200.5)]),
        (
            ["recovery;600.00 CR", "recovery;50.00 DR", "cost;20.00DR", "cost;5.00 Cr"],
            {},
            [("cost", -5), ("cost", 20), ("recovery", -50), ("recovery", 600)],
        ),
        (
            ["recovery;9", "cost;-2", "cost;-3"],
            {"negative_kinds": ["cost"]},
            [("cost", 2), ("cost", 3), ("recovery", 9)],
        ),
        (["cost;-2", "cost;-3"], {"negative_kinds": []}, [("cost", -3), ("cost", -2)]),
        (["recovery;-", "cost;nil"], {"values": {"amount": {"-": 0, "NIL": 0}}}, [("cost", 0), ("recovery", 0)]),
    ],
)
def test_a_ledgers_amounts(tmp_path, entries, keys, expected):
    found = book_rows(tmp_path, "cash_flows", LEDGER + "".join(f"A;2020-02;{entry}\n" for entry in entries), **keys)
    assert list(zip(found["kind"], found["amount"], strict=True)) == expected


@pytest.mark.parametrize(
    ("amounts", "kinds"),
    [(["600", "(20)"], {"+": "recovery", "-": "cost"}), (["600 CR", "20 DR"], {"CR": "recovery", "DR": "cost"})],
)
def test_signs_in_place_of_a_kind(tmp_path, amounts, kinds):
    content = "loan_id,date,amount\n" + "".join(f"A,2020-02,{amount}\n" for amount in amounts)
    with pytest.raises(LgdError, match=r"lacks 'kind'.*If signs tell the kind"):
        book_rows(tmp_path, "cash_flows", content)
    found = book_rows(tmp_path, "cash_flows", content, values={"kind": kinds})
    assert list(zip(found["kind"], found["amount"], strict=True)) == [("cost", 20), ("recovery", 600)]


@pytest.mark.parametrize(
    ("entry", "message"),
    [("cost;-", r'`values: {amount: {"-": null}}`.*0 if it means zero'), ("cost;.", "blank, or a code for no data")],
)
def test_the_remedy_for_an_amount_that_is_no_number(tmp_path, entry, message):
    with pytest.raises(LgdError, match=message):
        book_rows(tmp_path, "cash_flows", f"{LEDGER}A;2020-02;{entry}\n")


def test_each_fault_of_one_column_has_its_own_remedy(tmp_path):
    content = (
        "loan_id;default_date;ead;interest_rate\na;2020-01;1.5;6.5\nb;2020-01;2,5;tbd\nc;2020-01;x;\nd;2020-01;3.5;"
    )
    with pytest.raises(LgdError) as refusal:
        book_rows(tmp_path, "defaults", content)
    remedies = ["interest_rate: percent", "with one mark", '{"tbd": null}', '{"x": null}']
    assert all(remedy in line for remedy, line in zip(remedies, str(refusal.value).splitlines(), strict=True))


def test_files_of_one_table_may_differ_in_their_columns_but_spark_gets_them_all(tmp_path):
    header = "loan_id,default_date,ead"
    write(tmp_path, {"a.csv": f"{header}\na,2020-01,1\n", "b.csv": f"{header},interest_rate\nb,2020-01,1,0.05\n"})
    rows = landed(tmp_path, {"portfolios": {"p": {"format": "tables", "defaults": "*.csv"}}}, "tables_defaults")
    assert (list(rows), list(rows["interest_rate"].fillna(-1))) == (list(TABLE_TYPES["defaults"]), [-1, 0.05])
    land(Workspace.open(tmp_path), load_config(tmp_path / "lgd.yml"), {"engine": "spark"})
    assert [list(pd.read_parquet(path)) for path in tmp_path.rglob("*.parquet")] == 2 * [list(rows)]


def test_codes_for_no_data_and_values_on_any_column(tmp_path):
    content = "loan_id,origination_date,Score,región\nA,ND5,.A,01\nB,31DEC9999:00:00:00,999,ND1\nC,.,7,02\n"
    values = {"score": {"999": None}, "Región": {"01": "north"}, "origination_date": {"31DEC9999:00:00:00": None}}
    found = book_rows(tmp_path, "loans", content, values=values)
    assert found["origination_date"].isna().all()
    assert [list(row.values()) for row in found["drivers"]] == [[None, "north"], [None, None], ["7", "02"]]
    with pytest.raises(LgdError, match=r"unknown key `scor` in `values`. Did you mean `score`"):
        book_rows(tmp_path, "loans", content, values=values | {"scor": {"1": None}})


def test_day_numbers_and_date_times_of_sas_and_stata():
    numbers = ["18322", "9862", "1583020800", "1583020800000"]
    march = date(2010, 3, 1)
    assert list(read_dates(numbers, None, epoch="sas").values()) == [march, date(1987, 1, 1), march, march]
    assert read_dates(["18322"], None, epoch="excel") == {"18322": date(1950, 2, 28)}


TAPE = """\
Loan,Status,Defaulted,Exposure,score
a,Current,,,700
b,Charged Off,2020-03,100,600
c,DEFAULT,2020-04,200,650
"""


@pytest.mark.parametrize(
    "where",
    [{"status": ["charged off", "Default"]}, {"default_date": {"not": None}}, {"score": {"not": "700.0"}}],
    ids=str,
)
def test_one_tape_serves_as_loans_and_defaults(tmp_path, where):
    write(tmp_path, {"tape.csv": TAPE})
    columns = {
        "loans": {"loan_id": "Loan"},
        "defaults": {"loan_id": "Loan", "default_date": "Defaulted", "ead": "Exposure"},
    }
    book = {
        "format": "tables",
        "loans": "tape.csv",
        "defaults": {"file": "tape.csv", "where": where},
        "columns": columns,
    }
    assert list(landed(tmp_path, {"portfolios": {"p": book}}, "tables_defaults")["ead"]) == [100, 200]
    with duckdb.connect(tmp_path / ".lgd/build.duckdb") as connection:
        drivers = connection.execute("select drivers from landing.tables_loans").fetchall()
    assert [set(row) for (row,) in drivers] == 3 * [{"status", "score"} - set(where)]


@pytest.mark.parametrize(
    ("where", "message"), [({"ead": "it's"}, "no row matches"), ({"eda": "1"}, "no column 'eda'.*Did you mean `ead`")]
)
def test_a_where_that_picks_nothing_is_refused(tmp_path, where, message):
    with pytest.raises(LgdError, match=message):
        book_rows(
            tmp_path, "defaults", "loan_id,default_date,ead\nA,2020-01,1\n", defaults={"file": "file", "where": where}
        )


@pytest.mark.parametrize("version", [114, 118])
def test_stata_in_chunks_with_labels_dates_and_missing_values(tmp_path, monkeypatch, version):
    monkeypatch.setattr(statistical, "_CHUNK_ROWS", 2)
    frame = pd.DataFrame(
        {
            "loan_id": [1, 2, 3],
            "default_date": pd.to_datetime(["2010-03-01", "2011-04-01", "2012-05-01"]),
            "ead": [1000.5, 2, 3],
            "interest_rate": np.array([0.06, 0.07, np.nan], "float32"),
            "end_date": [np.nan, np.nan, 20620],
            "outcome": pd.Categorical([None, None, "liquidated"]),
        }
    )
    found = book_rows(tmp_path, "defaults", stata(frame, version=version, convert_dates={"default_date": "tm"}))
    assert (list(found["loan_id"]), months(found["default_date"])) == (
        ["1", "2", "3"],
        ["2010-03", "2011-04", "2012-05"],
    )
    assert (months(found["end_date"]), list(found["outcome"].fillna(""))) == (
        ["", "", "2016-06"],
        ["", "", "liquidated"],
    )
    assert list(found["interest_rate"].fillna(-1)) == [0.06, 0.07, -1]


@pytest.mark.parametrize(
    ("title", "loan"),
    [("Año\n\n", "ñ"), ('"Two\nlines"\n\n\n', "ñ"), ('5" disk\n\n', "ñ"), ("Año\n", "d’Œuf €"), ("", "Š")],
)
def test_titles_and_windows_1252_need_no_reading_by_rows(tmp_path, monkeypatch, title, loan):
    monkeypatch.delattr(table, "_rewrite")
    names = [f"n{number:03d}" for number in range(200)] + [loan]
    content = f"{title}loan_id;default_date;ead\n" + "".join(f"{name};2020-01;1,5\n" for name in names)
    assert set(book_rows(tmp_path, "defaults", content.encode("cp1252"))["loan_id"]) == set(names)


def long_panel(last_row, first_date="28/01/2020"):
    rows = (f"n{n};{first_date};{n},50;0;" for n in range(3 * limits.SAMPLE_ROWS))
    return "\r\n".join(["Extracción", "", "loan_id;month;balance;days_past_due;closure", *rows, last_row, "Total;;9;;"])


@pytest.mark.parametrize(
    ("last_row", "first_date"),
    [
        ("ñ;01/02/2020;1.234;30; Repaid", "28/01/2020"),
        ("ñ;2020-02;1 234 €;30,0;repaid", "28/01/2020"),
        ("ñ;02/13/2020;1234;30;repaid", "01/01/2020"),
    ],
)
def test_a_long_untidy_file_is_read_in_bulk_whatever_its_first_rows_showed(tmp_path, monkeypatch, last_row, first_date):
    monkeypatch.delattr(table, "_rewrite")
    found = book_rows(tmp_path, "loan_months", long_panel(last_row, first_date).encode("cp1252"))
    count = 3 * limits.SAMPLE_ROWS
    assert (len(found), found["balance"].sum()) == (count + 1, count * count / 2 + 1234)
    assert list(found.iloc[-1][["loan_id", "month", "days_past_due", "closure"]]) == [
        "ñ",
        pd.Timestamp("2020-02"),
        30,
        "repaid",
    ]
    with duckdb.connect(tmp_path / ".lgd/build.duckdb") as connection:
        [(notes,)] = connection.execute("select notes from landing.files").fetchall()
    assert f"Skipped 1 title line(s) above the table. Skipped the footer on line {count + 5}" in notes


@pytest.mark.parametrize(
    ("last_row", "message"),
    [
        ("z;02/13/2020;1;0;", "line 15004, column `month`"),
        ("z;28/01/2020;1.5;0;", "line 15004, column `balance`.*decimal mark `,`"),
        ("y;28/01/2020;1 $;0;\r\nz;28/01/2020;1 €;0;", "several currencies"),
    ],
)
def test_a_fault_below_the_first_rows_is_found(tmp_path, last_row, message):
    with pytest.raises(LgdError, match=message):
        book_rows(tmp_path, "loan_months", long_panel(last_row))
