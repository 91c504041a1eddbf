"""The command line, a calibration and a close each say which code made them."""

import json
import re
import tarfile

import duckdb
import pytest

from tests.support.workspaces import CASES, ROOT
from warehouse import Warehouse
from warehouse.cli import main
from warehouse.core import shipped

[VERSION] = re.findall(r'^version = "(.+)"', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)


@pytest.fixture
def published(tmp_path):
    """The second release published it, and recorded no code."""
    with tarfile.open(CASES / "release_2/workspace.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return Warehouse.open(tmp_path / "workspace")


def test_the_command_line_and_a_close_name_this_code(published, capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    [(version, short_hash)] = re.findall(r"lgd-warehouse (\S+), code ([0-9a-f]{12})", capsys.readouterr().out)
    published.close("2014-12", "The committee")
    [record] = (json.loads(path.read_text()) for path in published.workspace.closes.iterdir())
    [listed] = published.mart("closed_months").to_dict("records")
    assert version == VERSION
    for close in (record, listed):
        assert (close["code_version"], close["code_hash"][:12]) == (VERSION, short_hash)


def test_a_calibration_names_the_code_of_the_run_that_estimated_it(published):
    def approved_after(change, name):
        with duckdb.connect(published.workspace.published_database) as connection:
            connection.execute(change)
        manifest = json.loads((published.approve(name, "The committee") / "calibration.json").read_text())
        return manifest["code_version"], manifest["code_hash"]

    assert approved_after("update marts.runs set calibration = null", "unrecorded") == (None, None)
    recorded = "create or replace table marts.runs as select *, '0.2.9' code_version, 'abc' code_hash from marts.runs"
    assert approved_after(recorded, "recorded") == ("0.2.9", "abc")


def test_the_hash_follows_the_code_but_not_its_line_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(shipped, "PROJECT_ROOT", tmp_path)
    (tmp_path / "dbt_project").mkdir()
    (tmp_path / "dbt_project.yml").write_text("name: own")

    def hash_with(sql):
        (tmp_path / "dbt_project" / "model.sql").write_bytes(sql)
        return shipped.code_hash.__wrapped__()

    assert hash_with(b"select 1\n") == hash_with(b"select 1\r\n") != hash_with(b"select 2\n")
