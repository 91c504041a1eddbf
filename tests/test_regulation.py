"""Each test that the table of rules cites exists, and runs in CI, which leaves out only those marked `study`."""

import ast
import re

import pytest
import yaml

from tests.support.workspaces import ROOT

PAGE = (ROOT / "docs/methods/regulation.md").read_text(encoding="utf-8")
RULES = [cells for line in PAGE.splitlines() if len(cells := line.split("|")[1:-1]) == 5 and "`" in line]
CITED = {name for *_, tests in RULES for name in re.findall(r"`(\w+)`", tests)} | {*re.findall(r"`(test_\w+)`", PAGE)}


def has_study_mark(*nodes):
    return any(isinstance(part, ast.Attribute) and part.attr == "study" for node in nodes for part in ast.walk(node))


def functions_of(source):
    """Each function's name, and whether it is a study. Reading the marks spares importing every test module."""
    body = ast.parse(source).body
    marks = [node for node in body if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "pytestmark"]
    functions = [node for node in body if isinstance(node, ast.FunctionDef)]
    return [(function.name, has_study_mark(*marks, *function.decorator_list)) for function in functions]


@pytest.fixture(scope="module")
def known():
    modules, unit_files = (ROOT / "tests").rglob("test_*.py"), (ROOT / "dbt_project/models").rglob("*_unit_tests.yml")
    functions = [pair for path in modules for pair in functions_of(path.read_text(encoding="utf-8"))]
    units = [test for path in unit_files for test in yaml.safe_load(path.read_text(encoding="utf-8"))["unit_tests"]]
    return [pair for pair in functions if pair[0].startswith("test_")] + [(test["name"], False) for test in units]


def test_every_rule_cites_a_test():
    assert len(RULES) > 50
    assert [rule for rule, *_, tests in RULES if "`" not in tests] == []


def test_every_cited_test_exists(known):
    assert CITED - {name for name, _ in known} == set()


def test_no_cited_test_is_a_study(known):
    assert CITED & {name for name, is_study in known if is_study} == set()


@pytest.mark.parametrize(
    ("source", "is_study"),
    [
        ("@pytest.mark.long\ndef test_it(): ...", False),
        ("@pytest.mark.study\ndef test_it(): ...", True),
        ("pytestmark = [pytest.mark.long, pytest.mark.study]\ndef test_it(): ...", True),
    ],
)
def test_a_study_is_recognised_by_its_own_mark_or_its_modules(source, is_study):
    assert functions_of(source) == [("test_it", is_study)]
