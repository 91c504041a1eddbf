"""Picking some of a file's rows or columns does not hide how the file writes its numbers and dates."""

import pytest

from tests.support.files import book_rows, export_case, months, observations, write
from tests.support.workspaces import landed
from warehouse.errors import LgdError

LONG = 'date,unit,value\n2021-01,n,"{}"\n2021-02,n,880\n2021-01,pc,"{}"\n2021-02,pc,"{}"\n'


def series(tmp_path, content, **keys):
    write(tmp_path, {"s.csv": content})
    return observations(landed(tmp_path, {"macro": {"s": {"file": "s.csv"} | keys}}, "macro_observations"))


def test_the_case_of_thousands_beside_percentages(tmp_path):
    rows = landed(tmp_path, export_case(tmp_path, "eurostat_thousands_dot"), "macro_observations")
    assert list(rows["value"]) == [1210, 1105, 1020, 880, 1040, 1130]


@pytest.mark.parametrize(
    ("content", "keys", "first"),
    [
        (LONG.format("1.210", "9,1", "8,7 p"), {"column": "n"}, 1210),
        (LONG.format("1.210", "9,1", "8,7"), {"country": "n"}, 1210),
        (LONG.format("1,210", "9.1", "8.7"), {"where": {"unit": "n"}}, 1210),
        (LONG.format("1,210", "9,1", "8,7"), {"where": {"unit": "n"}}, 1.21),
        (LONG.format("1.210", "9.1", "8.7"), {"where": {"unit": "n"}}, 1.21),
        (LONG.format("1.210", "9,1", "8,7"), {"where": {"unit": "n"}, "decimal": "."}, 1.21),
        ('date,n,pc\n2021-01,1.210,"9,1"\n2021-02,880,"8,7"\n', {"column": "n"}, 1210),
        ('unit,2021-01,2021-02\nn,1.210,880\npc,"9,1","8,7"\n', {"where": {"unit": "n"}}, 1210),
    ],
)
def test_the_rest_of_the_file_settles_a_series(tmp_path, content, keys, first):
    assert series(tmp_path, content, **keys) == {"2021-01": first, "2021-02": 880}


def test_a_file_that_shows_both_marks_settles_nothing(tmp_path):
    with pytest.raises(LgdError, match=r"'1\.210' could have decimals or thousands"):
        series(tmp_path, LONG.format("1.210", "9,1", "8.7"), where={"unit": "n"})


def test_the_order_of_a_series_dates(tmp_path):
    content = "date,geo,value\n02/01/2021,a,1\n03/02/2021,a,2\n03/25/2021,b,3\n"
    assert series(tmp_path, content, where={"geo": "a"}) == {"2021-02": 1, "2021-03": 2}


def test_rows_that_are_left_out_settle_a_table(tmp_path):
    content = "loan_id;default_date;ead;interest_rate\nA;02/01/2021;1.210;6.375\nB;03/25/2021;9,5;6,5\n"
    keys = {"defaults": {"file": "file", "where": {"loan_id": "A"}}, "units": {"interest_rate": "percent"}}
    found = book_rows(tmp_path, "defaults", content, **keys)
    assert (months(found["default_date"]), *found["ead"], *found["interest_rate"]) == (["2021-02"], 1210, 0.06375)


@pytest.mark.parametrize("other", ['"950,5",1', '950,"0,5"'])
def test_and_its_drivers(tmp_path, other):
    content = f"loan_id,income,dti\nA,1.210,1\nB,{other}\n"
    found = book_rows(tmp_path, "loans", content, loans={"file": "file", "where": {"loan_id": "A"}})
    assert list(found["drivers"]) == [{"income": "1210", "dti": "1"}]


def test_where_takes_any_space_for_a_space(tmp_path):
    content = "date,unit,value\n2021-01,per\u00a0cent,1\n2021-02,per cent,2\n2021-02,other,3\n"
    assert series(tmp_path, content, where={"unit": "per cent"}) == {"2021-01": 1, "2021-02": 2}
    content = "loan_id,default_date,ead,status\nA,2020-01,1,Charged\u00a0Off\nB,2020-01,2,Charged  Off\nC,,,Current\n"
    found = book_rows(tmp_path, "defaults", content, defaults={"file": "file", "where": {"status": "Charged Off"}})
    assert list(found["ead"]) == [1, 2]
