"""Publishing to a real Postgres. `.ci/with-postgres` starts one and sets LGD_TEST_POSTGRES_PORT."""

import shutil
from uuid import uuid4

import pytest

from tests.support.made_up_months import make_month, month_of, publish_month
from tests.support.monthly import fingerprint
from tests.support.postgres import PASSWORD, PORT, connect, needs_postgres, new_database
from tests.support.workspaces import CASES, Marts, make_workspace, tables_in
from warehouse.build import Build, build
from warehouse.errors import LgdError, PassingError
from warehouse.publishing import staging
from warehouse.publishing.format import open_published
from warehouse.publishing.publish import restore
from warehouse.workspace import Workspace

NAME = 'o\'brien "x", {{ y }} 100%\n\\.'

pytestmark = [needs_postgres, pytest.mark.long]


@pytest.fixture(scope="module")
def built_once(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("postgres"), {"portfolios": {NAME: tables_in(CASES / "worked")}})
    build(workspace, only=["projection"])
    shutil.rmtree(workspace.published)
    return workspace


@pytest.fixture
def target(built_once, tmp_path, monkeypatch):
    """A function that publishes the build, and a connection to the new database that it publishes to."""
    database = new_database()
    workspace = Workspace.open(shutil.copytree(built_once.root, tmp_path / "copy"))
    with workspace.config_file.open("a") as config:
        config.write(f"publish: {{postgres: {{host: 127.0.0.1, port: {PORT}, database: {database}, user: lgd}}}}\n")
    monkeypatch.setenv("LGD_POSTGRES_PASSWORD", PASSWORD)

    def publish():
        Build.prepare(workspace, only=["projection"]).publish()

    with connect(database) as postgres:
        yield publish, workspace, postgres


def test_rows_comments_grants_and_views_survive_a_second_publication(target):
    publish, workspace, postgres = target
    publish()
    analyst = f"analyst_{uuid4().hex}"
    postgres.execute(f"create role {analyst}; grant select on marts.default_episodes to {analyst}")
    postgres.execute("create view mine as select portfolio, realised_lgd, exclusion_reason from marts.default_episodes")
    publish()
    expected = Marts(workspace)("default_episodes")["realised_lgd"]
    found = postgres.execute(
        "select max(portfolio), count(*), avg(realised_lgd), count(exclusion_reason) from mine"
    ).fetchone()
    assert found == (NAME, 17, pytest.approx(expected.mean()), 1)
    assert postgres.execute("select has_table_privilege(%s, 'marts.default_episodes', 'select')", [analyst]).fetchone()[
        0
    ]
    assert (
        postgres.execute("select col_description('marts.default_episodes'::regclass, 2)").fetchone()[0]
        == "The loan's id, as text."
    )
    assert postgres.execute("select count(*) from history.defaulted_exposures").fetchone()[0] == 1
    [(ecl,)] = postgres.execute("select sum(ecl) from history.expected_credit_losses").fetchall()
    assert ecl == pytest.approx(Marts(workspace)("expected_credit_losses")["ecl"].sum())
    star = "reporting.fact_provisions join reporting.dim_loan using (loan_key) join reporting.dim_month using (month)"
    assert postgres.execute(f"select sum(ecl) from {star}").fetchall() == [(pytest.approx(ecl),)]
    assert postgres.execute("select obj_description('reporting.fact_provisions'::regclass)").fetchone()[0]
    assert not [path for path in workspace.root.rglob("*") if path.is_file() and PASSWORD.encode() in path.read_bytes()]


def test_readers_see_the_old_rows_until_all_is_in_place_and_a_failure_changes_nothing(target, monkeypatch):
    publish, _, postgres = target
    publish()
    postgres.execute("delete from marts.default_episodes where outcome = 'open'; set statement_timeout = '5s'")
    seen = []

    def look_and_fail(*_):
        seen.append(postgres.execute("select count(*) from marts.default_episodes").fetchone()[0])
        raise OSError("disk trouble")

    monkeypatch.setattr(staging, "replace_file", look_and_fail)
    with pytest.raises(OSError, match="disk trouble"):
        publish()
    assert seen == [16] == [postgres.execute("select count(*) from marts.default_episodes").fetchone()[0]]


def test_a_wrong_password_publishes_nothing_and_is_neither_shown_nor_retried(target, monkeypatch):
    publish, workspace, _ = target
    monkeypatch.setenv("LGD_POSTGRES_PASSWORD", "a-wrong-secret")
    with pytest.raises(LgdError, match="LGD_POSTGRES_PASSWORD") as refusal:
        publish()
    assert "a-wrong-secret" not in str(refusal.value)
    assert not isinstance(refusal.value, PassingError)
    assert not fingerprint(workspace.root)


def test_other_peoples_tables_and_newer_formats_are_left_alone(target):
    publish, _, postgres = target
    postgres.execute("create schema marts; create table marts.runs as select 1 as theirs")
    with pytest.raises(LgdError, match=r"marts\.runs that lgd did not make"):
        publish()
    assert postgres.execute("select * from marts.runs").fetchall() == [(1,)]
    postgres.execute("drop table marts.runs")
    publish()
    postgres.execute("update marts.lgd_format set version = 999")
    with pytest.raises(LgdError, match="newer release"):
        publish()


def test_one_schema_for_marts_and_history_is_refused(target):
    publish, workspace, _ = target
    workspace.config_file.write_text(
        workspace.config_file.read_text().replace("user: lgd", "user: lgd, history_schema: marts")
    )
    with pytest.raises(LgdError, match="`marts_schema` and `history_schema` must differ"):
        publish()


def test_a_connection_that_is_lost_at_the_commit_publishes_nothing_and_can_be_retried(target, monkeypatch):
    publish, workspace, postgres = target
    flush_files = staging.flush_files

    def cut_off(*arguments):
        flush_files(*arguments)
        postgres.execute(
            "select pg_terminate_backend(pid, 5000) from pg_stat_activity "
            "where datname = current_database() and pid <> pg_backend_pid() and backend_type = 'client backend'"
        )

    with monkeypatch.context() as patched, pytest.raises(PassingError, match="Postgres was not updated"):
        patched.setattr(staging, "flush_files", cut_off)
        publish()
    assert not workspace.published_database.exists()
    publish()
    assert postgres.execute("select count(*) from marts.runs").fetchone()[0] == len(Marts(workspace)("runs")) == 1


@pytest.mark.parametrize("is_published_first", [True, False])
def test_a_database_that_replicates_all_tables_is_loaded(target, is_published_first):
    publish, _, postgres = target
    if is_published_first:
        publish()
    postgres.execute("create publication everything for all tables")
    publish()
    assert postgres.execute("select count(*) from marts.default_episodes").fetchone()[0] == 17


class MadeUp:
    """A workspace that publishes made-up months to a new database."""

    def __init__(self, root, database, postgres):
        self.root, self.database, self.postgres = root, database, postgres

    def publish(self, number, attributes=None, **keys):
        server = {"host": "127.0.0.1", "port": int(PORT), "database": self.database, "user": "lgd"} | keys
        self.workspace = make_workspace(self.root, {"publish": {"postgres": server}})
        make_month(self.workspace, number, 200, attributes)
        publish_month(self.workspace)

    def __call__(self, query):
        return self.postgres.execute(query).fetchall()

    def assert_as_published(self):
        with open_published(self.workspace.published_database) as published:
            for query in (
                "select as_of_month, portfolio, loan_id, ecl from history.expected_credit_losses",
                "select as_of_month, run_id, rate from history.stress_percentiles",
                "select to_month, portfolio, allowance from marts.allowance_movements",
                "select month, loan_key, ecl from reporting.fact_provisions",
                "select loan_key, is_in_files from reporting.dim_loan",
            ):
                assert sorted(self(query)) == sorted(published.execute(query).fetchall()), query


@pytest.fixture
def made_up(tmp_path, monkeypatch):
    monkeypatch.setenv("LGD_POSTGRES_PASSWORD", PASSWORD)
    with connect(database := new_database()) as postgres:
        yield MadeUp(tmp_path, database, postgres)


def test_only_the_months_that_changed_are_loaded(made_up):
    def writers():
        """The transaction that wrote each month's rows."""
        tables = {"history.expected_credit_losses": "as_of_month", "reporting.fact_provisions": "month"}
        return [dict(made_up(f"select distinct {month}, xmin::text from {table}")) for table, month in tables.items()]

    made_up.publish(1)
    made_up.publish(2)
    before = writers()
    made_up.publish(2)
    for old, new in zip(before, writers(), strict=True):
        assert [old[month] == new[month] for month in (month_of(1), month_of(2))] == [True, False]
    made_up.assert_as_published()

    # A table that someone has emptied is filled again, and a month that a restore withdraws goes.
    made_up.postgres.execute("truncate reporting.fact_provisions")
    made_up.publish(3)
    made_up.assert_as_published()
    restore(made_up.workspace, None)
    assert [sorted(months) for months in writers()] == [[month_of(1), month_of(2)]] * 2
    made_up.assert_as_published()


def test_the_lenders_columns_may_be_long_or_change_their_type_or_go(made_up):
    long = "a" * 62 + "ñ_and_more"
    made_up.publish(1, {long: "7", "score": "1.5::double", "name": "'someone'"})
    made_up.postgres.execute("create view mine as select score from reporting.dim_loan where is_in_files")
    made_up.publish(2, {long: "'seven'", "score": "2::bigint"})
    assert made_up(f"select distinct {long[:62]}, score, name from reporting.dim_loan where is_in_files") == [
        ("seven", 2, None)
    ]
    assert made_up("select count(name) from reporting.dim_loan") == [(0,)]
    with pytest.raises(LgdError, match=r"view mine depends on column .score.*Drop that view"):
        made_up.publish(3, {"score": "'high'"})
    with pytest.raises(LgdError, match="cuts names at 63 bytes"):
        made_up.publish(3, {long: "1", long + "_too": "2"})
    made_up.assert_as_published()


def test_a_user_with_only_the_two_schemas_of_a_release_still_loads_them(made_up):
    user = f"loader_{uuid4().hex}"
    made_up.postgres.execute(
        f"create role {user} login password '{PASSWORD}'; "
        f"create schema marts authorization {user}; create schema history authorization {user}"
    )
    made_up.publish(1, user=user)
    assert made_up("select count(*) from history.expected_credit_losses") == [(200,)]
    with pytest.raises(LgdError, match="permission denied"):
        made_up.publish(1, user=user, reporting_schema="star")


def test_a_workspace_with_its_own_marts_has_its_own_star(made_up):
    made_up.publish(1, marts_schema="cards", history_schema="cards_history")
    assert made_up("select schemaname from pg_tables where tablename = 'fact_provisions'") == [("cards_reporting",)]
