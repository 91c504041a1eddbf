"""SAS and Stata files give the rows that their programs show, or are refused."""

import duckdb
import pandas as pd
import pyreadstat
import pytest

from tests.support.files import book_rows, observations, stata, write
from tests.support.workspaces import SHARED, landed, needs_shared
from warehouse.errors import LgdError
from warehouse.reading import statistical
from warehouse.reading.files import unpack

SAS = SHARED / "data/sas"
COLUMNS = {"defaults": {"default_date": "date"}}


def transport(tmp_path, count, version=5, **options):
    """Rows of 35 bytes, of which all but the first end in blanks. Day 22,000 is 26 March 2020."""
    frame = pd.DataFrame({"loan_id": [f"{n:03}" for n in range(count)], "date": 22_000.0, "ead": range(count)})
    frame["note"] = ["x" * 16] + [""] * (count - 1)
    pyreadstat.write_xport(frame, tmp_path / "made", file_format_version=version, **options)
    return (tmp_path / "made").read_bytes()


@needs_shared
@pytest.mark.parametrize("cells", [50, 5_000_000])
def test_rows_deleted_in_sas_stay_deleted(tmp_path, monkeypatch, cells):
    monkeypatch.setattr(statistical, "_CHUNK_CELLS", cells)
    columns = {"defaults": {"loan_id": "x1", "default_date": "x2", "ead": "x3"}}
    found = book_rows(tmp_path, "defaults", (SAS / "deleted_rows/defaults.sas7bdat").read_bytes(), columns=columns)
    assert (len(found), found["loan_id"].nunique(), found["ead"].sum()) == (32, 32, 32_000)


@needs_shared
def test_a_real_sas_file_in_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(statistical, "_CHUNK_CELLS", 8000)
    files = unpack("lgd.sas7bdat", SAS / "lgd.sas7bdat", tmp_path)
    [[(rows, mean)]] = [duckdb.read_parquet(str(f.path)).aggregate("count(*), avg(lgd_time)").fetchall() for f in files]
    assert (rows, mean) == (2545, pytest.approx(0.22813, abs=5e-6))


@needs_shared
def test_a_sas_file_that_is_cut_short(tmp_path):
    with pytest.raises(LgdError, match="the SAS file cannot be read"):
        book_rows(tmp_path, "defaults", (SAS / "lgd.sas7bdat").read_bytes()[:-65_536])


@pytest.mark.parametrize(("count", "version"), [(2, 5), (3, 5), (16, 5), (160, 5), (161, 5), (3, 8), (161, 8)])
def test_a_transport_file_keeps_rows_that_end_in_blanks(tmp_path, monkeypatch, count, version):
    monkeypatch.setattr(statistical, "_CHUNK_ROWS", 80)
    found = book_rows(tmp_path, "defaults", transport(tmp_path, count, version), columns=COLUMNS)
    assert (list(found["ead"]), set(found["default_date"])) == (list(range(count)), {pd.Timestamp("2020-03")})


@pytest.mark.parametrize(
    ("version", "lost", "message"),
    [(5, 1, "after 31 rows"), (5, 35, "after 31 rows"), (5, 80, "after 29 rows"), (8, 560, "after 16 rows")],
)
def test_a_transport_file_that_is_cut_short(tmp_path, version, lost, message):
    with pytest.raises(LgdError, match=f"cut short, {message}"):
        book_rows(tmp_path, "defaults", transport(tmp_path, 32, version)[:-lost], columns=COLUMNS)


def test_a_second_data_set_is_not_read_as_rows_of_the_first(tmp_path):
    content = transport(tmp_path, 16)
    with pytest.raises(LgdError, match="several data sets"):
        book_rows(tmp_path, "defaults", content + content[240:], columns=COLUMNS)


@pytest.mark.parametrize(
    ("format", "number"), [("MONYY7.", 22_000), ("YYMMDDN8.", 22_000), ("DTDATE9.", 22_000 * 86_400)]
)
def test_a_sas_format_makes_a_date_even_of_a_driver(tmp_path, format, number):
    frame = pd.DataFrame({"loan_id": ["A", "ñ"], "valued": [number, None]})
    pyreadstat.write_xport(frame, tmp_path / "made", variable_format={"valued": format})
    found = book_rows(tmp_path, "loans", (tmp_path / "made").read_bytes(), encoding="UTF8")
    assert dict(zip(found["loan_id"], found["drivers"], strict=True)) == {
        "A": {"valued": "2020-03-26 00:00:00"},
        "ñ": {"valued": None},
    }


def test_sas_s_last_day_can_be_named_as_a_placeholder(tmp_path):
    frame = pd.DataFrame({"loan_id": ["A"], "date": 22_000, "ead": 1, "end_date": 2_936_547})
    pyreadstat.write_xport(frame, tmp_path / "made", variable_format={"end_date": "DATE9."})
    keys = {"columns": COLUMNS, "values": {"end_date": {"9999-12-31": None}}}
    assert book_rows(tmp_path, "defaults", (tmp_path / "made").read_bytes(), **keys)["end_date"].isna().all()


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("tm", ["2020-01", "2021-08"]),
        ("tq", ["2020-03", "2021-09"]),
        ("th", ["2020-06", "2021-12"]),
        ("ty", ["2020-12", "2021-12"]),
    ],
)
def test_a_stata_period_stands_for_its_last_month(tmp_path, format, expected):
    frame = pd.DataFrame(
        {"loan_id": "A", "month": pd.to_datetime(["2020-01-31", "2021-08-31"]), "balance": 1, "days_past_due": 0}
    )
    found = book_rows(tmp_path, "loan_months", stata(frame, convert_dates={"month": format}))
    assert list(found["month"].dt.strftime("%Y-%m")) == expected


def test_a_series_of_stata_quarters_is_quarterly(tmp_path):
    frame = pd.DataFrame({"quarter": pd.date_range("2020-01", periods=3, freq="QS"), "rate": [1.5, 2.5, 3.5]})
    write(tmp_path, {"s.dta": stata(frame, convert_dates={"quarter": "tq"})})
    rows = landed(tmp_path, {"macro": {"s": "s.dta"}}, "macro_observations")
    assert (observations(rows), set(rows["period_months"])) == ({"2020-03": 1.5, "2020-06": 2.5, "2020-09": 3.5}, {3})
