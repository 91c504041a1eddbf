"""Publishing to a real Postgres. `.ci/with-postgres` starts one and sets LGD_TEST_POSTGRES_PORT."""

import shutil
from uuid import uuid4

import pytest

from tests.support.monthly import fingerprint
from tests.support.postgres import PASSWORD, PORT, connect, needs_postgres, new_database
from tests.support.workspaces import CASES, Marts, make_workspace, tables_in
from warehouse.build import Build, build
from warehouse.errors import LgdError, PassingError
from warehouse.publishing import staging
from warehouse.workspace import Workspace

NAME = 'o\'brien "x", {{ y }} 100%\n\\.'

pytestmark = needs_postgres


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
    keep_run = staging._keep_run

    def cut_off(*arguments):
        keep_run(*arguments)
        postgres.execute(
            "select pg_terminate_backend(pid, 5000) from pg_stat_activity "
            "where datname = current_database() and pid <> pg_backend_pid() and backend_type = 'client backend'"
        )

    with monkeypatch.context() as patched, pytest.raises(PassingError, match="Postgres was not updated"):
        patched.setattr(staging, "_keep_run", cut_off)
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
