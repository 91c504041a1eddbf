"""Which package may import which."""

import ast

import pytest

from tests.support.workspaces import ROOT

# From the top down. Each imports only from the lines below its own.
LAYERS = """
    __main__ __init__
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


def test_the_living_code_uses_nothing_that_is_kept_only_for_earlier_releases():
    users = [
        path.relative_to(ROOT).as_posix()
        for package in ("flows", "models_py", "warehouse")
        for path in (ROOT / package).rglob("*.py")
        if path.parent.name != "_released" and any("_released" in name for name in imports(path))
    ]
    assert sorted(users) == ["models_py/__init__.py", "warehouse/__init__.py"]
