"""Which top-level package may import which."""

import re

import pytest

from tests.support.workspaces import ROOT


@pytest.mark.parametrize(
    ("package", "forbidden", "exceptions"),
    [
        ("models_py", "warehouse|flows|dbt|duckdb|prefect", set()),
        ("warehouse", "flows|prefect", {"cli.py"}),
        ("flows", "models_py|dbt", set()),
    ],
)
def test_imports(package, forbidden, exceptions):
    pattern = re.compile(rf"^\s*(from ({forbidden})\b\S* import|import ({forbidden})\b)", re.MULTILINE)
    assert {path.name for path in (ROOT / package).rglob("*.py") if pattern.search(path.read_text())} == exceptions
