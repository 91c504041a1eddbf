"""What the manual names is there, and what users can name is in the manual."""

import re

import pytest

from tests.support.workspaces import ROOT
from warehouse.api import Warehouse
from warehouse.cli import main
from warehouse.config.schema import Config
from warehouse.config.settings import Settings
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.core.parts import NEEDS
from warehouse.core.shipped import node_names

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), (file, anchor)


def test_the_table_of_rules_names_real_models_settings_and_tests():
    sources = [*(ROOT / "tests").rglob("test_*.py"), *(ROOT / "dbt_project").rglob("*_unit_tests.yml")]
    tests = {name for path in sources for name in re.findall(r"^(?:def|  - name:) (\w+)", path.read_text(), re.M)}
    known = (node_names(), {*Settings.model_fields, *Config.model_fields}, tests)
    rows = [line.split("|")[3:-1] for line in (ROOT / "docs/methods/regulation.md").read_text().splitlines()]
    rows = [row for row in rows if len(row) == len(known)]
    assert len(rows) > 30
    for row in rows:
        for cell, names in zip(row, known, strict=True):
            assert set(re.findall(r"`(\w+)`", cell)) <= names


def help_of(capsys, *command):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return capsys.readouterr().out


def test_the_manual_has_every_command_and_only_flags_that_exist(capsys):
    commands = re.findall(r"^    ([a-z-]+)\s", help_of(capsys), re.MULTILINE)
    assert set(commands) == set(re.findall(r"`lgd ([a-z][a-z-]+)", (ROOT / "docs/configuration.md").read_text()))
    flags = {command: set(re.findall(r"--[a-z-]+", help_of(capsys, command))) for command in commands}
    for page in PAGES:
        for command, rest in re.findall(r"(?:^|`)lgd ([a-z][a-z-]+)([^`#\n]*)", page.read_text(), re.MULTILINE):
            assert command in flags, (page.name, command)
            assert set(re.findall(r"--[a-z][a-z-]+", rest)) <= flags[command], (page.name, command, rest)


@pytest.mark.parametrize(
    ("page", "pattern", "names"),
    [
        ("inputs.md", "<!-- generated: {} -->", INPUT_TABLES),
        ("configuration.md", "\n| `{}` |", NEEDS),
        ("python-api.md", "{}(", [name for name in vars(Warehouse) if not name.startswith("_")]),
    ],
)
def test_the_manual_has_every_input_table_part_and_method(page, pattern, names):
    text = (ROOT / "docs" / page).read_text()
    assert [name for name in names if pattern.format(name) not in text] == []
