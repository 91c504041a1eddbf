"""The tables that people keep by hand read the same however a spreadsheet saves them."""

import csv
import io
from datetime import datetime
from functools import partial

import pandas as pd
import pytest

from tests.support.files import REGISTER, book_rows, write, xls, xlsx
from tests.support.workspaces import landed
from warehouse.errors import LgdError

SHARES = ("pd", "lgd", "elbe", "multiplier")
TABLES = {
    "own_estimates": [
        {"loan_id": "007", "segment": None, "horizon_months": 12, "pd": 0.0125, "lgd": 0.45, "ead": 1234567.5},
        {"loan_id": None, "segment": "Pymé; sur", "horizon_months": 120, "pd": 1, "lgd": None, "ead": 250.25},
    ],
    "control_totals": [
        {"month": datetime(2024, 5, 31), "segment": "Pymé; sur", "balance": 1234567.5, "loans": 1200},
        {"month": datetime(2024, 6, 30), "segment": None, "balance": 980.25, "loans": None},
    ],
    "overrides": [
        {"loan_id": "007", "elbe": 0.455, "multiplier": None, "add_amount": None}
        | {"reason": 'Tasación; "nueva"\nde junio', "author": "Riesgos", "expiry": datetime(2025, 6, 30)},
        {"loan_id": None, "elbe": None, "multiplier": 1.2, "add_amount": -12500.5}
        | {"reason": "Sequía", "author": "Comité", "expiry": datetime(2025, 12, 31)},
    ],
}


def text(rows, delimiter=",", day="%Y-%m-%d", is_formatted=False, encoding="utf-8", above=(), padding=0):
    def cell(name, value):
        if isinstance(value, datetime):
            return f"{value:{day}}"
        if not isinstance(value, int | float):
            return value
        number = (f"{value:.2%}" if name in SHARES else f"{value:,}") if is_formatted else str(value)
        return number.translate(str.maketrans(",.", ".,")) if delimiter == ";" else number

    lines = [*above, list(rows[0]), *([cell(*pair) for pair in row.items()] for row in rows), *[[]] * padding]
    width, saved = len(rows[0]) + padding, io.StringIO()
    csv.writer(saved, delimiter=delimiter).writerows([*line, *[None] * (width - len(line))] for line in lines)
    return saved.getvalue().encode(encoding)


def workbook(save, rows, is_1904=False, above=()):
    def cell(name, value):
        if isinstance(value, datetime):
            return value, "mmm-yy"
        return (value, "0%" if name in SHARES else "#,##0") if isinstance(value, int | float) else value

    headings = [name.replace("_", " ").title() for name in rows[0]]
    return save(is_1904, Sheet=[*above, headings, *([cell(*pair) for pair in row.items()] for row in rows)])


SAVED = {
    "plain": text,
    "utf-8 with a mark": partial(text, encoding="utf-8-sig"),
    "as shown in the US": partial(text, day="%m/%d/%Y", is_formatted=True, encoding="cp1252"),
    "in Spain": partial(text, delimiter=";", day="%d/%m/%Y", encoding="cp1252"),
    "as shown in Germany": partial(text, delimiter=";", day="%d.%m.%Y", is_formatted=True, encoding="cp1252"),
    "unicode text": partial(text, delimiter="\t", encoding="utf-16"),
    "with a title and empty cells around": partial(text, above=(["June's close"], []), padding=2),
    "xlsx": partial(workbook, xlsx),
    "xlsx of 1904 with a title": partial(workbook, xlsx, is_1904=True, above=(["June's close"], [])),
    "xls": partial(workbook, xls),
}


def plain(rows, names):
    def cell(value):
        if pd.isna(value) or isinstance(value, str):
            return value if isinstance(value, str) else ""
        return f"{value:%Y-%m}" if isinstance(value, datetime) else f"{value:.12g}"

    return sorted([cell(row[name]) for name in names] for row in rows)


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("table", TABLES)
def test_it_reads_the_same(tmp_path, table, form):
    write(tmp_path, {"saved": SAVED[form](TABLES[table]), "register.csv": REGISTER})
    portfolio, named = {"format": "tables", "defaults": "register.csv"}, {table: "saved"}
    if table == "overrides":
        rows = landed(tmp_path, {"portfolios": {"p": portfolio}} | named, table)
    else:
        rows = landed(tmp_path, {"portfolios": {"p": portfolio | named}}, f"tables_{table}")

    names, expected = list(TABLES[table][0]), TABLES[table]
    assert plain(rows.to_dict("records"), names) == plain(expected, names)


@pytest.mark.parametrize(
    ("cells", "loans"),
    [('10.5,"2,000"', 2000), ("10.5,2.000", 2), ("10,2.000", 2), ('"10,5",2.000', 2000), ('"10,5","2,000"', 2)],
)
def test_a_count_follows_the_files_decimal_mark(tmp_path, cells, loans):
    assert list(book_rows(tmp_path, "control_totals", f"month,balance,loans\n2024-06,{cells}\n")["loans"]) == [loans]


def test_a_count_that_nothing_settles_is_refused(tmp_path):
    with pytest.raises(LgdError, match="'2,000' could have decimals or thousands"):
        book_rows(tmp_path, "control_totals", "month;balance;loans\n2024-06;10;2,000\n")
