import pytest

from tests.support.agencies import fannie_single_row, freddie_origination_row, freddie_row, row
from tests.support.workspaces import landed
from warehouse.errors import LgdError
from warehouse.landing import agency

GOOD = freddie_row(32, {1: "F1", 2: 202001, 3: "1000.00"})


def read(tmp_path, lines, format="freddie_mac", table="freddie_performance"):
    (tmp_path / "a.txt").write_text("\n".join(lines))
    (tmp_path / "b.txt").write_text(GOOD.replace("F1", "F0"))
    files = "*.txt" if table == "freddie_origination" else "a.txt"
    return landed(tmp_path, {"portfolios": {"p": {"format": format, "files": files}}}, table)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([freddie_row(28, {1: "F1", 2: 202001})], "line 1: unknown layout, with 28 column"),
        (["just,some,table", "1,2,3"], "unknown layout"),
        ([fannie_single_row(108, {3: "012020"})], "Set `format: fannie_mae`"),
        ([GOOD, GOOD + "|||"], "line 2: the row has 35 fields where 32"),
        ([GOOD, GOOD.replace("202001|", "202002||")], "line 2: the row has 33 fields where 32"),
        ([GOOD, GOOD + "|", GOOD[:-1]], "line 2: the row has 33 fields where 32"),
        ([GOOD, GOOD.replace("1000.00", "inf")], r"line 2, column 3 \(balance\): 'inf'"),
        ([GOOD, freddie_row(32, {1: "F1", 2: 202002, 9: "03", 17: "n/a"})], r"line 2, column 17 \(expenses\): 'n/a'"),
        ([GOOD.replace("1000.00", "1,000.00")], r"line 1, column 3 \(balance\)"),
        ([GOOD.replace("202001", "202,001")], "line 1: .*performance file, but '202,001' does not belong in column 2"),
        ([GOOD[:20], GOOD], "line 1: the row has"),
        ([GOOD, GOOD.replace("202001", "202013")], r"line 2, column 2 \(period\): '202013'"),
        ([GOOD, GOOD.replace("1000.00", "1,000.00")], r"line 2, column 3 \(balance\)"),
        ([GOOD, freddie_row(32, {1: "F1", 2: 202002, 9: 42})], "line 2, .*no known zero balance code"),
        ([GOOD, freddie_row(32, {1: "F1", 2: 202002, 4: "late"})], r"line 2, column 4 \(status\)"),
    ],
)
def test_refusals(tmp_path, lines, message):
    with pytest.raises(LgdError, match=f"^a.txt.*{message}"):
        read(tmp_path, lines)


@pytest.mark.parametrize(
    ("blank", "remark", "above"),
    [("", "", []), ("NULL", "", []), ("NaN", "", []), ("", '"a|b"', []), ("", "", ["Extract", "of 2020"])],
    ids=["tidy", "words for blanks", "NaN for blanks", "a quoted delimiter", "titles"],
)
def test_tidy_and_untidy_files_give_the_same_rows(tmp_path, blank, remark, above):
    months = [
        {1: "F1", 2: 202001, 3: "1000.10", 4: "12", 8: "Y", 9: blank, 11: "4.125"},
        {1: "F1", 2: 202002, 3: blank, 4: " RA", 9: blank, 11: blank},
        {1: "F1", 2: 202003, 3: "0.07", 4: "RA", 8: remark, 9: "09", 11: "4.125", 15: "U", 17: "-25.5", 27: 990},
    ]
    lines = above + [freddie_row(32, cells) for cells in months]
    rows = read(tmp_path, lines).sort_values("period")
    assert rows[["balance", "rate", "status", "is_foreclosed", "is_closing"]].fillna(-1).to_numpy().tolist() == [
        [1000.10, 4.125, 12, False, False],
        [-1, -1, -1, True, False],
        [0.07, 4.125, -1, True, True],
    ]
    closings = read(tmp_path, lines, table="freddie_closings")
    amounts = closings[["zero_balance_code", "balance", "rate", "sale_proceeds", "expenses", "removal_balance"]]
    assert amounts.fillna(-1).to_numpy().tolist() == [[9, 0.07, 4.125, -1, -25.5, 990]]


@pytest.mark.parametrize(("balance", "is_quick"), [("", True), ("NULL", False)])
def test_only_a_tidy_file_is_read_in_one_pass(tmp_path, monkeypatch, balance, is_quick):
    queries, write = [], agency.write_parquet
    monkeypatch.setattr(agency, "write_parquet", lambda *given: queries.append(given[3]) or write(*given))
    assert len(read(tmp_path, [GOOD, freddie_row(32, {1: "F1", 2: 202002, 3: balance})])) == 2
    assert any("read_csv" in query for query in queries) != is_quick


def test_of_several_bad_files_the_first_is_named(tmp_path):
    (tmp_path / "a.txt").write_text(f"{GOOD}\n" * 20_000 + GOOD.replace("202001", "202013"))
    (tmp_path / "b.txt").write_text("")
    with pytest.raises(LgdError, match=r"^a.txt, line 20001"):
        landed(tmp_path, {"portfolios": {"p": {"format": "freddie_mac", "files": "*.txt"}}}, "freddie_performance")


def test_a_file_saved_again_with_a_header_and_commas(tmp_path):
    rows = read(tmp_path, [",".join(f"column {n}" for n in range(32)), GOOD.replace("|", ",")])
    assert list(rows[["loan_id", "balance"]].iloc[0]) == ["F1", 1000]


@pytest.mark.parametrize(
    ("width", "cells"),
    [(26, {26: "Y"}), (27, {26: "Y"}), (31, {26: "Y", 31: "N"}), (32, {26: "Y", 31: "N"}), (31, {25: "Y", 31: 9999})],
)
def test_origination_layouts(tmp_path, width, cells):
    rows = read(tmp_path, [freddie_origination_row(width, cells)], table="freddie_origination")
    assert list(rows[["credit_score", "super_conforming"]].iloc[0]) == [700, "Y"]


def test_fannie_mae_copies_with_floats_nulls_and_extra_columns(tmp_path):
    cells = dict.fromkeys(range(1, 34), "NULL") | {1: "100.0", 2: "08/01/2007", 4: 6.5, 11: "3.0", 13: "9.0", 33: "x"}
    found = read(tmp_path, [row(33, cells)], "fannie_mae", "fannie_closings").iloc[0]
    assert (found["loan_id"], found["period"].month, found["zero_balance_code"]) == ("100", 8, 9)


def test_origination_files_alone_are_refused(tmp_path):
    with pytest.raises(LgdError, match="no file has monthly performance rows"):
        read(tmp_path, [freddie_origination_row(32, {})])
