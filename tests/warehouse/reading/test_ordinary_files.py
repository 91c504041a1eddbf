"""Each way of saving or typing a table gives the clean file's values, or a message that names the cause."""

import gzip
import zipfile
from datetime import date, datetime

import duckdb
import openpyxl
import pandas as pd
import pytest

from tests.support.workspaces import landed
from warehouse.errors import LgdError
from warehouse.reading import limits, table

HEADER = "loan_id,date,kind,amount"
CLEAN = f"{HEADER}\n007,2020-04-28,recovery,1234.50\npeña,2020-12-03,cost,-20.00\n"
EXPECTED = [("007", date(2020, 4, 1), "recovery", 1234.5), ("peña", date(2020, 12, 1), "cost", -20.0)]


def read(tmp_path, content, name="flows.csv", **keys):
    (tmp_path / "months.csv").write_text("loan_id,month,balance,days_past_due\n")
    if content is not None:
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    portfolio = {"format": "tables", "loan_months": "months.csv", "cash_flows": name} | keys
    rows = landed(tmp_path, {"portfolios": {"p": portfolio}}, "tables_cash_flows")
    return [(row.loan_id, row.date.date(), row.kind, row.amount) for row in rows.itertuples()]


def typed(dates=("2020-04-28", "2020-12-03"), amounts=("1234.50", "-20")):
    rows = zip(("007", "peña"), dates, ("recovery", "cost"), amounts, strict=True)
    return "\n".join([HEADER.replace(",", ";"), *map(";".join, rows)])


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 1),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Ledger, all branches\n\nAt 2021-01-31,,,\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "footers": CLEAN + "Total,,,1214.50\n\nExported by the core system\n",
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "case and spaces": CLEAN.replace(HEADER, " Loan ID , DATE,Kind ,AMOUNT").replace("cost", " COST\u00a0"),
    "quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.split()),
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_file(tmp_path, form):
    assert read(tmp_path, FORMS[form]) == EXPECTED


@pytest.mark.parametrize(
    "amounts",
    [
        ("1234,50", "-20"),
        ("1.234,50", "-20,00"),
        ("1,234.50", "(20.00)"),
        ("1 234,50 €", "−20,00 €"),
        ("1\u202f234,5", "20-"),
        ("1'234.50", "-20"),
        ("$1,234.50", "($20.00)"),
        ("R$ 1.234,50", "-R$ 20,00"),
        ("S/ 1,234.50", "S/ -20"),
        ("EUR 1234.5", "-2E+01"),
    ],
)
def test_numbers(tmp_path, amounts):
    assert read(tmp_path, typed(amounts=amounts)) == EXPECTED


@pytest.mark.parametrize(
    "dates",
    [
        ("28/04/2020", "03/12/2020"),
        ("4/28/2020", "12/3/2020"),
        ("4/28/20 12:00 AM", "12/3/20 1:05 PM"),
        ("28.04.2020", "03.12.2020"),
        ("2020/04/28", "2020-12-03T23:59:59+02:00"),
        ("20200428", "202012"),
        ("2020-04", "12/2020"),
        ("43949", "44168.5"),
        ("28-Apr-20", "Dec 3, 2020"),
        ("28 de abril de 2020", "DIC 2020"),
        ("abr.-20", "Dic20"),
    ],
)
def test_dates(tmp_path, dates):
    assert read(tmp_path, typed(dates=dates)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (typed(dates=("01/04/2020", "03/12/2020")), "column `date`: '01/04/2020' could be .*`date_order: dmy`"),
        (typed(dates=("20-04-28", "20-12-03")), "`date_order"),
        (typed(dates=("28/04/2020", "12/23/2020")), "line 3, column `date`: '12/23/2020'"),
        (typed(dates=("2020-02-30", "2020-12-03")), "line 2, column `date`"),
        (typed(amounts=("1.234", "20")), "column `amount`: '1.234' could have .*`decimal"),
        (typed(amounts=("1,234", "20")), "`decimal"),
        (typed(amounts=("1234.50", "20,50")), "line 3, column `amount`: '20,50'"),
        (typed(amounts=("$5", "€6")), "several currencies"),
        *[
            (typed(amounts=("5", bad)), "line 3, column `amount`")
            for bad in ("", "inf", "1e999", "1_0", "1.2.3", "5%", "-")
        ],
        (CLEAN.replace("cost", "fee"), "line 3, column `kind`: 'fee' .*`values"),
        (CLEAN.replace("007", "1.00006E+11"), "line 2, .*spreadsheet has rounded"),
        (CLEAN.replace("1234.50", "1,234.50"), "line 2: the row has 5 fields where 4"),
        (CLEAN + "008,2020-05-01", "line 4: the row has 2 fields"),
        (CLEAN + "008", "line 4: the row has 1 fields"),
        (CLEAN.replace("007", '"007'), "line 2: a quotation mark"),
        (CLEAN.replace("\npeña", "\n\n\nTotal,,,5\npeña"), "line 5, column `date`: it is blank"),
        (CLEAN.replace("amount", "importe"), "line 1: .*lacks 'amount'.*`columns: {cash_flows: {amount:"),
        (CLEAN.replace("\n", ",Amount\n"), "2 columns named 'amount'"),
        (CLEAN.replace("peña", "Петров").encode("cp1251"), "line 3: .*`encoding`"),
        ("", "is empty"),
        (bytes(range(256)), "binary|encoding"),
        # The bytes become the test's name, which must be the same in every worker: no timestamp.
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "archive cannot be read"),
        (b"PAR1 cut short", "Parquet file is damaged"),
    ],
)
def test_refusals_name_the_file_the_place_and_the_remedy(tmp_path, content, message):
    with pytest.raises(LgdError, match=f"^flows.csv.*({message})"):
        read(tmp_path, content)


def test_settings_settle_what_is_ambiguous(tmp_path):
    content = typed(("04/01/2020", "12/03/2020"), ("1.234", "-20")).replace("peña", "Петров").encode("cp1251")
    rows = read(tmp_path, content, date_order="mdy", decimal=",", encoding="cp1251")
    assert rows == [("007", date(2020, 4, 1), "recovery", 1234), ("Петров", date(2020, 12, 1), "cost", -20)]


def test_the_decimal_mark_comes_from_the_whole_column(tmp_path):
    content = typed(amounts=("1.234", "0")) + "\nz;2020-01-01;cost;0" * 30_000 + "\nzz;2020-01-01;cost;0,56"
    rows = read(tmp_path, content)
    assert (len(rows), rows[0][3], rows[-1][3]) == (30_003, 1234, 0.56)


def test_column_and_value_mapping(tmp_path):
    content = CLEAN.replace("amount", "Importe €").replace("cost", "NO").replace("recovery", "01")
    mapping = {"columns": {"cash_flows": {"amount": "importe €"}}, "values": {"kind": {"no": "cost", "01": "recovery"}}}
    assert read(tmp_path, content, **mapping) == EXPECTED


def test_a_workbook_with_a_title_and_another_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Flows")
    for row in (
        ["Ledger"],
        [],
        HEADER.split(","),
        ["007", datetime(2020, 4, 28), "recovery", 1.234],
        [8, 44168, "cost", 20],
    ):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert read(tmp_path, None, "book.xlsx") == [(*EXPECTED[0][:3], 1.234), ("8", *EXPECTED[1][1:3], 20)]
    book.copy_worksheet(sheet)
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(LgdError, match="Set `sheet`"):
        read(tmp_path, None, "book.xlsx")
    assert len(read(tmp_path, None, "book.xlsx", sheet="flows")) == 2


def test_parquet(tmp_path):
    def write(day):
        rows = f"select 7.0::double as LOAN_ID, {day} as date, 'cost' as kind, 1.234::float as amount"
        duckdb.execute(f"copy ({rows}) to '{tmp_path}/f.parquet'")

    write("timestamp '2020-04-28 10:00'")
    assert read(tmp_path, None, "f.parquet") == [("7", date(2020, 4, 1), "cost", 1.234)]
    write("timestamptz '2020-05-01 00:00+02'")
    with pytest.raises(LgdError, match=r"row 1, column `date`.*time zone"):
        read(tmp_path, None, "f.parquet")


def test_a_member_of_a_zip_never_becomes_a_path(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("../../flows.csv", CLEAN)
        archive.writestr("readme.txt", "Hello")
    assert read(tmp_path, None, "all.zip", member="*.csv") == EXPECTED
    assert not list(tmp_path.rglob("flows.csv"))


def test_a_clean_file_streams_without_being_rewritten(tmp_path, monkeypatch):
    monkeypatch.delattr(table, "_rewrite")
    assert read(tmp_path, CLEAN, "[2020] o'brien.csv") == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: CLEAN + "x" * (limits.MAX_LINE_CHARACTERS + 1), "line 4: .*longer than the limit"),
        (lambda: HEADER + ",x" * limits.MAX_COLUMNS, "columns is past the limit"),
        (lambda: gzip.compress(b"0" * (limits.ALWAYS_ALLOWED_BYTES + 1)), "expands past the limit"),
        (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(CLEAN.encode())))), "nested past the limit"),
    ],
)
def test_limits(tmp_path, content, message):
    with pytest.raises(LgdError, match=message):
        read(tmp_path, content())


def test_a_stray_cell_in_the_far_corner_of_a_sheet_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(LgdError, match="reaches XFD1048576"):
        read(tmp_path, None, "book.xlsx")


def panel(tmp_path, content, **keys):
    (tmp_path / "m.csv").write_text("loan_id;month;balance;days_past_due;interest_rate\n" + content)
    config = {"portfolios": {"p": {"format": "tables", "loan_months": "m.csv"} | keys}}
    return landed(tmp_path, config, "tables_loan_months")


def test_percent_where_a_fraction_is_due(tmp_path):
    with pytest.raises(LgdError, match=r"line 2, column `interest_rate`: '6,375'.*units: {interest_rate: percent}"):
        panel(tmp_path, "a;2020-01;1;0;6,375")
    assert panel(tmp_path, "a;2020-01;1;0;6,375", units={"interest_rate": "percent"})["interest_rate"][0] == 0.06375
    assert panel(tmp_path, "a;2020-01;1;0;6,375 %")["interest_rate"][0] == 0.06375


def test_a_panel_steps_through_months_which_settles_its_date_order(tmp_path):
    rows = panel(tmp_path, "\n".join(f"a;01/0{month}/2020;;NULL;" for month in (2, 3, 4)))
    assert list(rows["month"].dt.month) == [2, 3, 4]
    assert rows[["balance", "days_past_due"]].isna().all().all()


def test_a_shifted_row_is_refused_even_when_its_last_field_is_blank(tmp_path):
    with pytest.raises(LgdError, match="line 3: the row has 6 fields"):
        panel(tmp_path, "a;2020-01;1000;0;\na;2020-02;1;000;0;")


def test_drivers_keep_codes_and_lose_decimal_commas(tmp_path):
    (tmp_path / "m.csv").write_text("loan_id,month,balance,days_past_due\n")
    (tmp_path / "l.csv").write_text("loan_id;Código Postal;dti;Select\nNA;08001;1.234,5;it's\nb;28001;NULL;\n")
    config = {"portfolios": {"p": {"format": "tables", "loan_months": "m.csv", "loans": "l.csv"}}}
    first, second = landed(tmp_path, config, "tables_loans").itertuples()
    assert (first.loan_id, first.drivers) == ("NA", {"codigo_postal": "08001", "dti": "1234.5", "select": "it's"})
    assert pd.isna(second.drivers["dti"])
