"""What of the report needs no build: its charts, its wording, and the warehouses and functions of the releases."""

import csv
import json
import re
import tarfile
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from tests.support.browser import PHONE, exhibit, needs_chromium, number, opened, too_wide
from tests.support.workspaces import CASES, ROOT, Marts
from warehouse.publishing.format import open_published
from warehouse.report import formats
from warehouse.report.findings import plain
from warehouse.report.page import write_report
from warehouse.report.plotting import Chart, Series
from warehouse.workspace import Workspace


def drawing(*series):
    return Chart([Series("", pd.Series(values), "", kind) for kind, values in series], "", "").draw()


def test_a_line_is_drawn_to_scale_with_a_gap_where_it_is_unknown():
    drawn = drawing(("line", {0: 0.1, 1: 0.2, 2: np.nan, 10: 0.5}))
    assert drawn.y_ticks == [(100, "0%"), (80, "10%"), (60, "20%"), (40, "30%"), (20, "40%"), (0, "50%")]
    assert drawn.paths[0][1] == "M0.0,80.0L10.0,60.0h0M100.0,0.0h0"


def test_stacks_stand_on_one_another_and_a_negative_bar_hangs():
    def heights(drawn):
        return [tuple(map(float, re.search(r",(.*?)V(.*?)h", path).groups())) for _, path in drawn.paths]

    assert heights(drawing(("stack", {"a": 0.2}), ("stack", {"a": 0.3}))) == [(100, 60), (60, 0)]
    assert heights(drawing(("bar", {"a": -0.1}), ("bar", {"a": 0.4}))) == [(80, 100), (80, 0)]


@pytest.mark.parametrize("value", [0, np.nan, np.inf])
def test_a_chart_of_one_odd_figure_still_has_an_axis(value):
    assert [place for place, _ in drawing(("line", {0: value})).y_ticks][::5] == [100, 0]


@pytest.mark.parametrize(
    ("write", "value", "written"),
    [
        (formats.amount, None, "unknown"),
        (formats.change, -0.4, "0"),
        (formats.change, -1234.6, "−1,235"),
        (formats.short, -15_528_287, "−15.53m"),
        (formats.short, np.nan, "Unknown"),
        (formats.p_value, 0.0004, "<0.001"),
    ],
)
def test_how_figures_are_written(write, value, written):
    assert write(value) == written


def test_a_finding_loses_its_remedy_and_keeps_its_consequence():
    finding = "These loans have under `min_sample_size` peers: see long_run_lgd. They are rough. Add more. Or `this`."
    assert plain(finding) == "Some loans have under the least sample allowed peers. They are rough."


def test_no_warning_names_a_setting_to_a_committee():
    with (ROOT / "seeds/messages.csv").open(encoding="utf-8") as file:
        said = [plain(row["message"]) for row in csv.DictReader(file) if row["severity"] == "warning"]
    assert len(said) > 20
    assert [line for line in said if re.search(r"[`_]|lgd\.yml", line) or not line.endswith(".")] == []


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    found = {}
    for release in (1, 2):
        with tarfile.open(CASES / f"release_{release}/workspace.tar.xz") as archive:
            archive.extractall(root := tmp_path_factory.mktemp("released"), filter="data")
        found[release] = Marts(Workspace.open(root / "workspace"))
    return found


@needs_chromium
def test_the_first_releases_warehouse_shows_its_loans_in_default_as_no_more_than_that(released):
    with opened(write_report(released[1].workspace), PHONE) as (page, complaints):
        shown = exhibit(page, "What is the provision?")
        assert (too_wide(page), complaints) == ([], [])
    assert "loans in default alone" in shown["text"]
    assert number(shown["rows"][-1][1]) == round(released[1]("defaulted_exposures")["expected_loss"].sum())


@needs_chromium
def test_the_second_releases_warehouse_shows_its_provision_movement_and_months(released):
    with opened(write_report(released[2].workspace), PHONE) as (page, complaints):
        what, why, trend = (
            exhibit(page, t) for t in ("What is the provision?", "Why did it move?", "Provision by month")
        )
        assert (too_wide(page), complaints) == ([], [])
    months = released[2].sql(
        "select sum(ecl) as ecl from history.expected_credit_losses group by as_of_month order by as_of_month"
    )["ecl"]
    assert number(what["rows"][-1][1]) == round(months[2])
    assert sum(number(step) for _, step in why["rows"]) == pytest.approx(months[2] - months[1], abs=3)
    assert [number(row[-1]) for row in trend["rows"]] == list(months.round())


def test_the_released_functions_give_their_sections_and_plotly_figures(released):
    def call(name, *arguments):
        module, function = name.split(".")
        return getattr(import_module(f"warehouse.report.{module}"), function)(*arguments)

    names = """
        book.whole_book curves.in_default judgements.calibration losses.headlines losses.in_default losses.realised
        outlook.default_rates outlook.models outlook.scenario_losses outlook.stress
    """
    with open_published(released[2].workspace.published_database) as connection:
        marts = call("blocks.Marts", connection, "term")
        sections, tiles = [call(name, marts) for name in names.split()], call("book.tiles", marts)
        warned = call("attention.with_warnings", sections, call("attention.warnings", marts))
        assert call("outlook.macro_forecasts", call("blocks.Marts", connection)) == []
        assert call("attention.changes", marts)[0].startswith("Expected credit loss ")
        assert len(call("losses.headline_tiles", marts)) == 5
    total = f"{released[2]('expected_credit_losses', portfolio='term')['ecl'].sum():,.0f}"
    assert tiles[0][1] == total
    assert total in sections[0].blocks[0].rows[-1]
    blocks = [block for section in warned for block in section.blocks]
    assert all(section.blocks for section in sections)
    assert any(block.warnings for block in blocks)
    curve = next(block for block in blocks if block.segment == "mortgage")
    elbe = released[2].one("in_default_curves", portfolio="term", segment="mortgage", method="eba", months_in_default=0)
    assert (
        json.loads(json.dumps([block.figure for block in blocks]))[blocks.index(curve)]["data"][0]["y"][0]
        == elbe["elbe"]
    )
