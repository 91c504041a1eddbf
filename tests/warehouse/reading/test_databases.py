"""A table from a database: what comes back, and what an error may say."""

import socket

import pytest

from tests.support.postgres import PASSWORD, PORT, needs_postgres
from tests.support.workspaces import landed
from warehouse.errors import LgdError, PassingError

ADDRESS = f"postgresql://lgd:{PASSWORD}@127.0.0.1:{PORT}/postgres"
ROW = """
    select '007' as loan_id, timestamp '2024-01-31 23:30' as month, 1234.567::numeric as balance, 0 as days_past_due,
        0.00001::float8 as interest_rate, false as is_default, null as closure
"""


@pytest.fixture
def land(tmp_path, monkeypatch):
    def land(address, sql=ROW):
        monkeypatch.setenv("BANK_DB", address)
        portfolio = {"format": "tables", "loan_months": {"sql": sql, "url_env": "BANK_DB"}}
        return landed(tmp_path, {"portfolios": {"p": portfolio}}, "tables_loan_months")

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
