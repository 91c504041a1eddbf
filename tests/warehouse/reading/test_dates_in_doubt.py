"""Dates that could be read in two ways: by their epoch, their order or their time zone."""

import duckdb
import pytest

from tests.support.files import book_rows, export_case, months, observations, write, xls, xlsx
from tests.support.workspaces import landed
from warehouse.errors import LgdError
from warehouse.reading import limits


def register(dates):
    return "loan_id,default_date,ead\n" + "".join(f"{n:05},{day},1\n" for n, day in enumerate(dates))


def read(tmp_path, content, **keys):
    return months(book_rows(tmp_path, "defaults", content, **keys)["default_date"])


@pytest.mark.parametrize(
    ("case", "expected"),
    [("serials_in_1904_workbook", ["2022-03", "2023-06"]), ("yymmdd_dates", ["1994-03", "1995-11", "1997-07"])],
)
def test_cases(tmp_path, case, expected):
    assert months(landed(tmp_path, export_case(tmp_path, case), "tables_defaults")["default_date"]) == expected


@pytest.mark.parametrize("workbook", [xlsx, xls])
@pytest.mark.parametrize("keys", [{}, {"date_epoch": "excel"}], ids=str)
def test_day_numbers_count_from_the_workbooks_own_start(tmp_path, workbook, keys):
    rows = [["loan_id", "default_date", "ead"], ["A", 43189, 1], ["B", (43189, "yyyy-mm-dd"), 1]]
    assert read(tmp_path, workbook(is_1904=True, Data=rows), **keys) == ["2022-03", "2022-03"]
    assert read(tmp_path, workbook(Data=rows), **keys) == ["2018-03", "2018-03"]


def test_1904_in_a_series_and_in_text(tmp_path):
    write(tmp_path, {"s.xlsx": xlsx(is_1904=True, Data=[["date", "rate"], [43189, 1.5], [43219, 2.5]])})
    rows = landed(tmp_path, {"macro": {"s": "s.xlsx"}}, "macro_observations")
    assert observations(rows) == {"2022-03": 1.5, "2022-04": 2.5}
    assert read(tmp_path, register([43189]), date_epoch="excel_1904") == ["2022-03"]


@pytest.mark.parametrize(
    ("dates", "order", "expected"),
    [
        ("991231 131 50315 101130", "ymd", "1999-12 2000-01 2005-03 2010-11"),
        ("200112 200331 210105", "ymd", "2020-01 2020-03 2021-01"),
        ("190105 190305", "ymd", "2019-01 2019-03"),
        ("201101 201201 210101", "ymd", "2020-11 2020-12 2021-01"),
        ("150394 10495 200112", "dmy", "1994-03 1995-04 2012-01"),
        ("031594 123199", "mdy", "1994-03 1999-12"),
        ("15031994 1041995 20122012", "dmy", "1994-03 1995-04 2012-12"),
        # Years and months, and day numbers, are what they were under any order.
        ("200803 200906 201012", "ymd", "2008-03 2009-06 2010-12"),
        ("200801 200901", "dmy", "2008-01 2009-01"),
        ("40101 40188 40450", "ymd", "2009-10 2010-01 2010-09"),
        ("20120305 20111110", "dmy", "2012-03 2011-11"),
    ],
)
def test_dates_with_no_separators(tmp_path, dates, order, expected):
    assert read(tmp_path, register(dates.split()), date_order=order) == expected.split()


@pytest.mark.parametrize(
    ("dates", "order", "message"),
    [
        ("940315 951128", None, "'940315' may be a date with no separators.*`date_order`"),
        ("940315 951328", "ymd", "line 3, .*'951328' is not a date"),
        ("200803 200804 200805 200813", "ymd", "line 5, .*'200813' is not a date"),
        ("200301 200401", "ymd", "'200301' is 2020-03-01 in the order `ymd`, but could stand for 2003-01"),
        ("40315 40630 41130", "ymd", "'40315' is 2004-03-15 in the order `ymd`, but could stand for 2010-05"),
    ],
)
def test_numbers_that_are_not_settled(tmp_path, dates, order, message):
    with pytest.raises(LgdError, match=message):
        read(tmp_path, register(dates.split()), date_order=order)


def test_the_first_rows_of_a_long_file_do_not_settle_six_digits(tmp_path):
    content = register(["200305"] * 3 * limits.SAMPLE_ROWS + ["210305"])
    assert set(read(tmp_path, content, date_order="ymd")) == {"2020-03", "2021-03"}


def as_parquet(tmp_path, instant):
    rows = f"select 'A' as loan_id, timestamptz '{instant}' as default_date, 1 as ead"
    duckdb.sql(rows).write_parquet(str(tmp_path / "made"))
    return (tmp_path / "made").read_bytes()


@pytest.mark.parametrize("save", [as_parquet, lambda _, instant: register([instant])], ids=["parquet", "csv"])
@pytest.mark.parametrize(
    ("instant", "zone", "month"),
    [
        ("2024-05-31T22:00:00Z", "Europe/Madrid", "2024-06"),
        ("2023-12-31 18:15:00+00", "Asia/Kathmandu", "2024-01"),
        ("2024-06-01 04:59:59.999 UTC", "America/Lima", "2024-05"),
        ("2024-05-31 22:00:00+00:00", "UTC", "2024-05"),
    ],
)
def test_a_month_that_depends_on_the_zone_needs_it(tmp_path, save, instant, zone, month):
    assert read(tmp_path, save(tmp_path, instant), time_zone=zone) == [month]
    with pytest.raises(LgdError, match=r"column `default_date`.*Set `time_zone`"):
        read(tmp_path, save(tmp_path, instant))


def test_other_times_are_dated_as_they_are_written(tmp_path):
    times = ["06-01T00:00:00+02:00", "05-31T23:59:59-05:00", "05-31 22:14:07Z", "06-01 04:00:00Z", "05-15 22:00:00Z"]
    assert read(tmp_path, register(f"2024-{time}" for time in times)) == [f"2024-0{n}" for n in (6, 5, 5, 6, 5)]


def test_a_series_has_a_time_zone_too(tmp_path):
    write(tmp_path, {"s.csv": "date,rate\n2024-02-29T23:00:00Z,1.5\n2024-03-31T22:00:00Z,2.5\n"})
    rows = landed(tmp_path, {"macro": {"s": {"file": "s.csv", "time_zone": "Europe/Madrid"}}}, "macro_observations")
    assert observations(rows) == {"2024-03": 1.5, "2024-04": 2.5}
    with pytest.raises(LgdError, match=r"s\.csv, line 2: .*Set `time_zone`"):
        landed(tmp_path, {"macro": {"s": "s.csv"}}, "macro_observations")
    with pytest.raises(LgdError, match=r"'Madrid' is no time zone\. Use a name such as Europe/Madrid"):
        landed(tmp_path, {"macro": {"s": {"file": "s.csv", "time_zone": "Madrid"}}}, "macro_observations")
