"""What the manual names is there."""

import re

import pytest

from tests.support.workspaces import ROOT
from warehouse.config.schema import Config
from warehouse.config.settings import Settings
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
