"""`lgd query --format xlsx`, read back by another package."""

import io
import tempfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from warehouse.errors import LgdError
from warehouse.publishing.workbook import write_sheets, write_workbook

TEXTS = ["=1+1", "{=A1}", "007", "1e5", "2024-01-01", "@x", "http://a.example", "<r>a</r>", " a ", "año\nb", "#N/A"]


def cells(names, rows):
    write_workbook(names, rows, out := io.BytesIO())
    return list(openpyxl.load_workbook(out).active.iter_rows())


def test_text_stays_text():
    for row in cells(TEXTS, [TEXTS]):
        assert [(cell.value, cell.data_type, cell.hyperlink) for cell in row] == [(text, "s", None) for text in TEXTS]


def test_other_values_keep_their_kind_and_unknown_stays_blank():
    given = [0.25, -3, True, date(2024, 2, 1), None, 12345678901234567, float("nan"), date(1850, 1, 1)]
    found = [cell.value for cell in cells(list("abcdefgh"), [given])[1]]
    assert found == [0.25, -3, True, datetime(2024, 2, 1), None, "12345678901234567", "nan", "1850-01-01"]


def test_what_a_cell_cannot_hold_is_refused():
    with pytest.raises(LgdError, match="Row 2 of `note` is too long"):
        cells(["note"], [["a"], ["a" * 40_000]])


def test_a_decimal_that_excel_would_round_keeps_every_digit():
    long = ["1234567890123456789", "-12345678901234.56", "0.0000001234567890123456789"]
    short = ["1234567890123.45", "0.100000000000000000", "0"]
    found = [cell.value for cell in cells(list("abcdef"), [list(map(Decimal, long + short))])[1]]
    assert found == [*long, 1234567890123.45, 0.1, 0]


@pytest.mark.parametrize("fault", [LgdError, KeyboardInterrupt])
def test_a_failure_leaves_no_rows_behind(tmp_path, monkeypatch, fault):
    def rows():
        yield from [["loan 1"]] * 1000
        assert any(path.is_file() for path in tmp_path.rglob("*"))
        raise fault

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(fault):
        write_sheets({"done": (["a"], [["loan 0"]]), "failing": (["a"], rows())}, out := io.BytesIO())
    assert (list(tmp_path.iterdir()), out.getvalue()) == ([], b"")


def test_several_sheets_under_titles_that_excel_allows():
    titles = ["Journal", "journal", "'a/b: [c]'", "x" * 40, "x" * 41, "History"]
    write_sheets({title: (["n"], [[n]]) for n, title in enumerate(titles)}, out := io.BytesIO())
    assert {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(out)} == {
        title: [("n",), (n,)]
        for n, title in enumerate(["Journal", "journal (2)", "a_b_ _c_", "x" * 31, "x" * 27 + " (2)", "History (2)"])
    }
