"""Put the report together and write it."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from jinja2 import Environment, StrictUndefined
from plotly.offline import get_plotlyjs

from warehouse.publishing.format import open_published
from warehouse.publishing.replace import replace_file
from warehouse.report import attention, book, curves, judgements, losses, outlook
from warehouse.report.blocks import Block, Format, Marts, Section, amount, table, text
from warehouse.workspace import Workspace

_PORTFOLIO_SECTIONS = (
    book.whole_book,
    losses.headlines,
    judgements.calibration,
    losses.realised,
    curves.in_default,
    outlook.models,
    outlook.default_rates,
)


def _data_quality(marts: Marts) -> Section:
    # A restored run of an earlier release has no exposures.
    rows = marts.rows(
        "data_quality",
        "from (from {} union all by name select null::double as exposure where false) "
        "order by severity desc, exposure desc nulls last, portfolio, check_name",
    )
    if rows.empty:
        return Section("Data quality", [Block("Findings", "data_quality", needs="There are none.")])
    columns: dict[str, tuple[str, Format]] = {
        "severity": ("Severity", text),
        "portfolio": ("Portfolio", text),
        "finding": ("Finding", text),
    }
    columns |= {"affected": ("Cases", amount), "exposure": ("At stake", amount), "examples": ("Examples", text)}
    return Section("Data quality", [table("Findings", "data_quality", rows, columns)])


def _portfolio(marts: Marts, shared_warnings: list[dict[Any, Any]]) -> dict[str, Any]:
    warnings = attention.warnings(marts) + shared_warnings
    sections = [section for make in _PORTFOLIO_SECTIONS if (section := make(marts)).blocks]
    named = {name for section in sections for block in section.blocks for name in (block.segment, *block.row_segments)}
    return {
        "tiles": book.tiles(marts) + losses.headline_tiles(marts),
        "changes": attention.changes(marts),
        "attention": attention.needs_attention(warnings),
        "sections": attention.with_warnings(sections, warnings),
        "segments": sorted(name for name in named if name not in (None, "(all)")),
    }


def _context(marts: Marts) -> dict[str, Any]:
    [run] = marts.rows("runs", "from {} where is_current").to_dict("records")
    settings = json.loads(run["settings"])
    warnings = attention.warnings(marts)
    shared = [warning for warning in warnings if pd.isna(warning["portfolio"])]
    portfolios = [
        portfolio | _portfolio(Marts(marts.connection, portfolio["portfolio"]), shared)
        for portfolio in marts.rows("portfolios").to_dict("records")
    ]
    economy = [*outlook.macro_forecasts(marts), outlook.stress(marts)]
    of_economy = [warning for warning in warnings if warning["part"] == "stress" or pd.isna(warning["portfolio"])]
    return {
        "title": settings.get("title") or "Credit losses",
        "run": {name: text(value) for name, value in run.items()},
        "portfolios": portfolios,
        "sections": [*attention.with_warnings(economy, of_economy), _data_quality(marts)],
        "warnings": len(warnings),
        "settings": yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110),
        "versions": json.loads(run["versions"]),
    }


def write_report(workspace: Workspace) -> Path:
    with open_published(workspace.published_database) as connection:
        context = _context(Marts(connection))
    source = files("warehouse.report").joinpath("page.html").read_text(encoding="utf-8")
    template = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True).from_string(source)
    draft = workspace.report.with_name(".report.html")
    draft.write_text(template.render(context | {"plotly": get_plotlyjs()}), encoding="utf-8")
    replace_file(draft, workspace.report)
    return workspace.report
