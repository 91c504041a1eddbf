"""Put the report together and write it."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, StrictUndefined
from plotly.offline import get_plotlyjs

from warehouse.publishing.format import open_published
from warehouse.publishing.replace import replace_file
from warehouse.report import book, curves, losses, outlook
from warehouse.report.blocks import Block, Format, Marts, Section, amount, table, text
from warehouse.workspace import Workspace

_PORTFOLIO_SECTIONS = (
    book.whole_book,
    losses.headlines,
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


def _context(marts: Marts) -> dict[str, Any]:
    [run] = marts.rows("runs", "from {} where is_current").to_dict("records")
    settings = json.loads(run["settings"])
    portfolios = []
    for portfolio in marts.rows("portfolios").to_dict("records"):
        own = Marts(marts.connection, portfolio["portfolio"])
        sections = [section(own) for section in _PORTFOLIO_SECTIONS]
        portfolios.append(portfolio | {"tiles": book.tiles(own) + losses.headline_tiles(own), "sections": sections})
    return {
        "title": settings.get("title") or "Credit losses",
        "run": {name: text(value) for name, value in run.items()},
        "portfolios": portfolios,
        "sections": [*outlook.macro_forecasts(marts), outlook.stress(marts), _data_quality(marts)],
        "warnings": len(marts.rows("data_quality", "from {} where severity = 'warning'")),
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
