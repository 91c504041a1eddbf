"""A program that was written against an earlier release goes on working."""

import json
import tarfile
from importlib import import_module

import pytest

import warehouse
import warehouse.api
from tests.support.released import LISTINGS, accepts, faults
from tests.support.released_program import CALLS, CASES, as_json
from warehouse.config.loader import load_config
from warehouse.core.moved import MOVED
from warehouse.publishing.copying import copy_table, table_names
from warehouse.publishing.staging import staged_warehouse
from warehouse.workspace import Workspace


@pytest.mark.parametrize("listing", LISTINGS, ids=lambda path: path.stem)
def test_each_released_name_is_there_and_takes_its_released_arguments(listing):
    assert list(faults(listing)) == []


def test_a_lost_name_is_found(tmp_path):
    (listing := tmp_path / "names.txt").write_text("warehouse.lost\nwarehouse.api\n  lost\n  Warehouse.open(path)\n")
    assert list(faults(listing)) == [
        "warehouse.lost is gone",
        "warehouse.api.lost is gone",
        "warehouse.api.Warehouse.open(path) is now (folder)",
    ]


@pytest.mark.parametrize(
    ("function", "is_compatible"),
    [
        (lambda a, b=0, c=0: None, True),
        (lambda a, b: None, False),
        (lambda a, c=0, b=0: None, False),
        (lambda a, *, b=0: None, False),
        (lambda z, b=0: None, False),
        (lambda a, b=0, *, c: None, False),
    ],
)
def test_a_changed_signature_is_found(function, is_compatible):
    assert accepts(function, "(a, b=...)") is is_compatible


def close_to(value, tolerance=1e-6):
    """Figures under `roughly` and `broadly` come from estimators that have been revised since."""
    if isinstance(value, dict):
        return {
            key: close_to(item, {"roughly": 0.05, "broadly": 0.15}.get(key, tolerance)) for key, item in value.items()
        }
    if isinstance(value, list):
        return [close_to(item, tolerance) for item in value]
    return pytest.approx(value, rel=tolerance) if isinstance(value, float) else value


@pytest.mark.parametrize("name", CALLS)
def test_a_program_gets_what_its_release_gave_it(name, tmp_path):
    release, call = CALLS[name]
    released = json.loads((CASES / "released" / f"{release}.json").read_text())[name]
    assert json.loads(as_json(call(tmp_path))) == close_to(released)


def test_an_edit_to_the_staged_history_is_refused_rather_than_lost(tmp_path):
    with tarfile.open(CASES / "release_1/workspace.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    workspace = Workspace.open(tmp_path / "workspace")
    published, config = workspace.published_database.read_bytes(), load_config(workspace.config_file)
    with (
        pytest.raises(warehouse.LgdError, match=r"history\.defaulted_totals was edited"),
        staged_warehouse(workspace, config, workspace.published_database) as connection,
    ):
        for mart in table_names(connection, "source", "marts"):
            copy_table(connection, ("source", "marts", mart), ("staged", "marts", mart))
        connection.execute("delete from staged.history.defaulted_totals")
    assert workspace.published_database.read_bytes() == published


@pytest.mark.parametrize(("first_name", "name"), MOVED.items())
def test_a_moved_module_answers_to_its_first_name(first_name, name):
    assert import_module(first_name) is import_module(name)


def test_the_package_offers_the_public_api():
    assert {name: getattr(warehouse, name) for name in warehouse.__all__} == {
        name: getattr(warehouse.api, name) for name in warehouse.api.__all__
    }
