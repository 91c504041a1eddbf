"""A table from a database: what comes back, and what an error may say."""

import socket

import pytest

from tests.support.files import REGISTER, months, write
from tests.support.postgres import PASSWORD, PORT, needs_postgres
from tests.support.workspaces import landed
from warehouse.errors import LgdError, PassingError
from warehouse.reading import databases

ADDRESS = f"postgresql://lgd:{PASSWORD}@127.0.0.1:{PORT}/postgres"
ROW = """
    select '007' as loan_id, timestamp '2024-01-31 23:30' as month, 1234.567::numeric as balance, 0 as days_past_due,
        0.00001::float8 as interest_rate, false as is_default, null as closure
"""


@pytest.fixture
def land(tmp_path, monkeypatch):
    def land(address, sql=ROW, table="loan_months", **keys):
        monkeypatch.setenv("BANK_DB", address)
        portfolio = {"format": "tables", table: {"sql": sql, "url_env": "BANK_DB"}} | keys
        if table == "loans":
            write(tmp_path, {"register.csv": REGISTER})
            portfolio["defaults"] = "register.csv"
        return landed(tmp_path, {"portfolios": {"p": portfolio}}, f"tables_{table}")

    return land


@needs_postgres
def test_values_keep_their_meaning_and_each_build_reads_anew(land):
    row = land(ADDRESS).iloc[0]
    assert list(row[["loan_id", "balance", "interest_rate", "is_default"]]) == ["007", 1234.567, 0.00001, False]
    assert f"{row['month']:%Y-%m}" == "2024-01"
    assert list(land(ADDRESS, ROW.replace("1234.567", "1"))["balance"]) == [1]


@needs_postgres
def test_postgres_is_opened_read_only(land):
    assert list(land(ADDRESS, ROW.replace("'007'", "current_setting('transaction_read_only')"))["loan_id"]) == ["on"]


@needs_postgres
@pytest.mark.parametrize(
    ("address", "sql", "message"),
    [
        ("", ROW, "BANK_DB is not set"),
        (f"host=127.0.0.1 password={PASSWORD}", ROW, "is no address"),
        (ADDRESS.replace("postgresql", "oracle"), ROW, "no driver is installed"),
        (ADDRESS.replace("@", "-wrong@"), ROW, "refused the user or the password"),
        (ADDRESS + "_not", ROW, "does not exist"),
        (ADDRESS, "select * from nowhere", r"loan_months\.sql: the query failed .*nowhere"),
        (ADDRESS, "create table written (a text)", "the query failed"),
    ],
)
def test_a_lasting_fault_is_named_without_the_address(land, address, sql, message):
    with pytest.raises(LgdError, match=message) as refusal:
        land(address, sql)
    assert not isinstance(refusal.value, PassingError)
    assert PASSWORD not in str(refusal.value)
    assert "127.0.0.1" not in str(refusal.value)


def test_a_server_that_is_down_is_tried_again(land):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(PassingError, match="could not be reached"):
            land(f"postgresql://lgd:{PASSWORD}@127.0.0.1:{deaf.getsockname()[1]}/bank")


def in_zone(zone):
    return f"{ADDRESS}?options=-c%20timezone%3D{zone}"


MADRID = ROW.replace("timestamp '2024-01-31 23:30'", "timestamptz '2024-06-01 00:00 Europe/Madrid'")


@needs_postgres
@pytest.mark.parametrize(
    ("server", "keys"),
    [("Europe/Madrid", {}), ("UTC", {"time_zone": "Europe/Madrid"}), ("America/Lima", {"time_zone": "Europe/Madrid"})],
)
def test_midnight_in_madrid_is_june(land, server, keys):
    assert months(land(in_zone(server), MADRID, **keys)["month"]) == ["2024-06"]


@needs_postgres
@pytest.mark.parametrize("server", ["UTC", "Europe/London"])
def test_a_month_that_depends_on_an_unknown_zone_is_refused(land, server):
    with pytest.raises(LgdError, match=r"row 1, column `month`: '2024-05-31 2.*Set `time_zone`"):
        land(in_zone(server), MADRID)


@needs_postgres
def test_types_that_show_only_in_a_later_batch(land, monkeypatch):
    monkeypatch.setattr(databases, "_BATCH_ROWS", 1)
    sql = """
        select loan_id::numeric, '2024-01-31'::date as month, balance, days_past_due, rate as interest_rate
        from (values
            (12345678901234567890, 5, null, null), (12345678901234567891, 1234.567, 30, 'NaN'::numeric),
            (3, 1 / 3.0, 60, 0.05)
        ) as rows (loan_id, balance, days_past_due, rate)
    """
    found = land(ADDRESS, sql).fillna({"days_past_due": -1, "interest_rate": -1})
    assert found[["loan_id", "balance", "days_past_due", "interest_rate"]].values.tolist() == [
        ["12345678901234567890", 5, -1, -1],
        ["12345678901234567891", 1234.567, 30, -1],
        ["3", pytest.approx(1 / 3), 60, 0.05],
    ]


def test_text_stays_text_and_only_null_is_unknown(land):
    sql = """
        select 'Total' as loan_id, 'NA' as region, 'None' as pledge, 'NA' as score, 1 as mixed
        union all select 'B', null, 'house', '700', 'x'
    """
    found = land("sqlite://", sql, "loans")
    assert dict(zip(found["loan_id"], found["drivers"], strict=True)) == {
        "Total": {"region": "NA", "pledge": "None", "score": None, "mixed": "1"},
        "B": {"region": None, "pledge": "house", "score": "700", "mixed": "x"},
    }


def test_a_query_with_no_rows_or_with_one_name_twice(land):
    assert land("sqlite://", "select 'A' as loan_id, 1 as score where false", "loans").empty
    with pytest.raises(LgdError, match="2 columns named 'score'"):
        land("sqlite://", "select 'A' as loan_id, 1 as score, 2 as score", "loans")
