"""The file of overrides, as people write it."""

import pandas as pd
import pytest

from tests.support.workspaces import CASES, landed, tables_in
from warehouse.errors import LgdError

HEADER = "loan_id,segment,elbe,lgd_in_default,reason,author,start,expiry\n"


@pytest.fixture
def land(tmp_path):
    def land(text=None, name="overrides.csv", encoding="utf-8"):
        if text is not None:
            (tmp_path / name).write_text(text, encoding=encoding)
        return landed(tmp_path, {"portfolios": {"p": tables_in(CASES / "worked")}, "overrides": name}, "overrides")

    return land


def assert_read(rows):
    [row] = rows.to_dict("records")
    assert [row[name] for name in ("portfolio", "loan_id", "elbe", "reason")] == ["p", "007", 0.45, "Tasación; nueva"]
    assert (f"{row['expiry']:%Y-%m}", pd.isna(row["lgd_in_default"])) == ("2025-06", True)


def test_a_spanish_export(land):
    text = 'Ajustes\n\nLoan ID;ELBE;Reason;Author;Expiry\n007;45,0%;"Tasación; nueva";Riesgos;30/06/2025\n'
    assert_read(land(text, encoding="cp1252"))


def test_a_workbook(land, tmp_path):
    row = {"loan_id": "007", "elbe": 0.45, "reason": "Tasación; nueva", "author": "Riesgos"}
    pd.DataFrame([row | {"expiry": pd.Timestamp("2025-06-30")}]).to_excel(tmp_path / "judged.xlsx", index=False)
    assert_read(land(name="judged.xlsx"))


def test_a_header_alone_is_no_override(land):
    assert land(HEADER).empty


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,,45,,Why,Who,,2025-06", "For 45%, write 0.45"),
        ("a,retail,0.4,,Why,Who,,2025-06", "either a `loan_id` or a `segment`"),
        (",,0.4,,Why,Who,,2025-06", "either a `loan_id` or a `segment`"),
        ("a,,,,Why,Who,,2025-06", "it has no figure"),
        ("a,,0.5,0.4,Why,Who,,2025-06", "is below `elbe`"),
        ("a,,0.4,,Why,Who,2025-07,2025-06", "later than `expiry`"),
        ("a,,0.4,,,Who,,2025-06", "reason"),
        ("a,,0.4,,Why,Who,,", "expiry"),
        ("a,,high,,Why,Who,,2025-06", "high"),
    ],
)
def test_a_faulty_row_is_named(land, row, message):
    with pytest.raises(LgdError, match=message) as refusal:
        land(f"{HEADER}b,,0.1,,Why,Who,,2025-06\n{row}\n")
    assert "line 3" in str(refusal.value)


def test_a_misspelt_column_is_refused(land):
    with pytest.raises(LgdError, match="Did you mean `loan_id`"):
        land("loanid,segment,elbe,reason,author,expiry\na,retail,0.4,Why,Who,2025-06\n")


def test_a_remedy_names_no_key_that_overrides_lack(land):
    with pytest.raises(LgdError, match=r"'tbc' is not a number\. Correct it, or clear the cell"):
        land(HEADER + "007,,tbc,,Appraisal,Risk,,2025-06\n")
