"""Values that parse but cannot be meant are refused with the setting that settles them; their look-alikes are not."""

import pytest

from tests.support.files import book_rows, write
from tests.support.workspaces import landed
from warehouse.errors import LgdError


def panel(*days, step=1):
    rows = (f"A,{2020 + n * step // 12}-{n * step % 12 + 1:02d},1,{late}\n" for n, late in enumerate(days))
    return "loan_id,month,balance,days_past_due\n" + "".join(rows)


def loans(*scores):
    return "loan_id,score\n" + "".join(f"L{n},{score}\n" for n, score in enumerate(scores))


REGISTER = "loan_id,default_date,ead,end_date\n"
LEDGER = "loan_id,date,kind,amount\n"
SCORES = range(600, 640)
# A table, its file, what the refusal says, and the portfolio's keys that settle it.
CASES = {
    "instalments, quarterly": (
        "loan_months",
        panel(0, 2, 5, 8, step=3),
        "days_past_due: months",
        {"units": {"days_past_due": "months"}},
    ),
    "instalments past 30": (
        "loan_months",
        panel(*range(40)),
        "rises by 1 a month, up to 39",
        {"units": {"days_past_due": "days"}},
    ),
    "a far end": (
        "defaults",
        REGISTER + "A,2020-01,1,2050-12-31\n",
        "`end_date`, loan 'A': 2050-12 is years after",
        {"values": {"end_date": {"2050-12-31": None}}},
    ),
    "a round date": (
        "loan_months",
        panel(*[0] * 30) + "A,2030-12,1,0\n",
        "2030-12 is years after.*`as_of`",
        {"loan_months": {"file": "file", "where": {"month": {"not": "2030-12"}}}},
    ),
    "day zero": (
        "loans",
        "loan_id,origination_date\nA,1900-01-01\n",
        "1900-01 is years before",
        {"values": {"origination_date": {"1900-01-01": None}}},
    ),
    "SAS maturities": (
        "loans",
        "loan_id,maturity_date\nA,29220\n",
        "matured by 1979.*`date_epoch: sas`",
        {"date_epoch": "sas"},
    ),
    "signed recoveries": (
        "cash_flows",
        LEDGER + "A,2020-02,recovery,-600\n",
        r"`negative_kinds: \[recovery\]`",
        {"negative_kinds": ["recovery"]},
    ),
    "a code among numbers": (
        "loans",
        loans(*SCORES, "unk", "unk"),
        r'line 42, .*`values: {score: {"unk": null}}`.*2 rows',
        {"values": {"score": {"unk": None}}},
    ),
    "a category after all": ("loans", loans(*SCORES, "2A"), "score: category", {"units": {"score": "category"}}),
}


@pytest.mark.parametrize("case", CASES)
def test_refused_until_settled(tmp_path, case):
    table, content, message, keys = CASES[case]
    with pytest.raises(LgdError, match=message):
        book_rows(tmp_path, table, content)
    assert len(book_rows(tmp_path, table, content, **keys))


@pytest.mark.parametrize(
    ("table", "content", "top"),
    [
        ("loan_months", panel(0, 3, 12, 0, 1, 25, 0), None),
        ("loan_months", panel(1, 2, 33, 63, 94), None),
        ("defaults", REGISTER + "A,2005-01,1,2021-06\n", None),
        ("defaults", REGISTER + "A,2020-01,1,2050-12\n", {"as_of": "2021-01"}),
        ("loans", "loan_id,origination_date\nA,1985-01\n", None),
        ("loans", loans(*list(range(1, 10)) * 3, "D"), None),
        ("loans", loans(*(f"0{score}" for score in SCORES), "2A"), None),
    ],
    ids=["a little late", "days", "long workout", "as of", "old loan", "grades", "postcodes"],
)
def test_good_books_pass(tmp_path, table, content, top):
    assert len(book_rows(tmp_path, table, content, top)) == content.count("\n") - 1


@pytest.mark.parametrize(
    ("table", "content", "keys", "message"),
    [
        ("loan_months", panel(30, 60, 90), {"units": {"days_past_due": "months"}}, "as days do"),
        ("defaults", REGISTER + "A,43949,1,\n", {"date_epoch": "sas"}, "2080.*`date_epoch: excel`"),
    ],
)
def test_a_setting_that_the_values_contradict(tmp_path, table, content, keys, message):
    with pytest.raises(LgdError, match=message):
        book_rows(tmp_path, table, content, **keys)


@pytest.mark.parametrize(
    ("rate", "contract", "is_refused"), [(0.5, 0.04, True), (0.12, 0.04, True), (0.12, 0.2, False)]
)
def test_a_reference_rate_with_no_unit(tmp_path, rate, contract, is_refused):
    write(tmp_path, {"rate.csv": f"month,rate\n2020-01,{rate}\n"})
    content = f"loan_id,default_date,ead,interest_rate\nA,2020-01,1,{contract}\n"
    series = {"file": "rate.csv"}
    if is_refused:
        with pytest.raises(LgdError, match="Set `unit: percent`"):
            book_rows(tmp_path, "defaults", content, {"macro": {"reference_rate": series}})
        series["unit"] = "fraction"
    assert len(book_rows(tmp_path, "defaults", content, {"macro": {"reference_rate": series}})) == 1


def test_what_is_odd_but_may_be_true_is_noted(tmp_path):
    write(tmp_path, {"m.csv": panel(*[0] * 30) + "A,2034-07,1,5\n"})
    [notes] = landed(tmp_path, {"portfolios": {"p": {"format": "tables", "loan_months": "m.csv"}}}, "files")["notes"]
    assert "2034-07, after 12 years with no row" in notes
    assert "No `days_past_due` reaches 30" in notes
