"""`lgd query --format xlsx`, read back by another package."""

import io
from datetime import date, datetime

import openpyxl
import pytest

from warehouse.errors import LgdError
from warehouse.publishing.workbook import write_workbook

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
