"""Which package may import which."""

import ast
from importlib import import_module

import pytest

from tests.support.workspaces import ROOT
from warehouse.core.moved import MOVED

# From the top down. Each imports only from the lines below its own.
LAYERS = """
    __main__
    _released
    cli api
    commands
    build
    calibration explaining inspection report restating spark
    publishing
    dbt
    landing
    reading simulator
    database
    workspace
    config
    __init__
    core
    errors
"""
DEPTH = {name: depth for depth, line in enumerate(LAYERS.splitlines()) for name in line.split()}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize(
    ("package", "forbidden", "exceptions"),
    [
        ("models_py", {"warehouse", "flows", "dbt", "duckdb", "prefect"}, set()),
        ("warehouse", {"flows", "prefect"}, {"cli.py"}),
        ("flows", {"models_py", "dbt"}, set()),
    ],
)
def test_the_top_level(package, forbidden, exceptions):
    files = (ROOT / package).rglob("*.py")
    assert {path.name for path in files if forbidden & {name[0] for name in imports(path)}} == exceptions


def test_the_warehouse_reads_top_down():
    upwards = []
    for path in (ROOT / "warehouse").rglob("*.py"):
        layer = path.relative_to(ROOT / "warehouse").parts[0].removesuffix(".py")
        used = {name[1] for name in imports(path) if name[0] == "warehouse"} - {layer}
        upwards += [f"{path} imports {other}" for other in used if DEPTH[other] <= DEPTH[layer]]
    assert upwards == []


@pytest.mark.parametrize(("first_name", "name"), MOVED.items())
def test_a_moved_module_answers_to_its_first_name(first_name, name):
    assert import_module(first_name) is import_module(name)
