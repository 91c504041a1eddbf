"""Put the report together and write it."""

import json
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from warehouse.publishing.format import open_published
from warehouse.publishing.replace import replace_file
from warehouse.report import findings, trust
from warehouse.report.contents import FOR_VALIDATORS, QUESTIONS, SUMMARY
from warehouse.report.formats import amount, month, segment_name, text, words
from warehouse.report.scope import Published
from warehouse.report.views import MOST_SEGMENTS, Views
from warehouse.workspace import Workspace


def _context(published: Published) -> dict[str, Any]:
    views, settings = Views(published), json.loads(published.run["settings"])
    portfolios = views.whole.rows("portfolios", "from {} order by portfolio")
    months = sorted(set(portfolios["as_of_month"].dropna())) if len(portfolios) else []
    currencies = set(map(text, portfolios["currency"])) if "currency" in portfolios else set()
    return {
        "title": settings.get("title") or "Credit losses",
        "run": {name: text(value) for name, value in published.run.items()},
        "stale": published.stale,
        "months": [f"{own:%B %Y}" for own in months],
        "status": trust.month_status(views.whole) if months else "",
        "currency": currencies.pop() if len(currencies) == 1 else "",
        "portfolios": portfolios.to_dict("records"),
        "views": views,
        "choices": [
            {
                "portfolio": view.portfolio,
                "segment": view.segment,
                "option": segment_name(view.segment),
                "name": view.name,
            }
            for view in views.offered
        ],
        "most_segments": MOST_SEGMENTS,
        "summary": views.place(SUMMARY),
        "questions": [(chapter, views.place(chapter)) for chapter in QUESTIONS],
        "details": [(chapter, views.place(chapter)) for chapter in FOR_VALIDATORS],
        "findings": findings.findings(published),
        "settings": yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110),
        "versions": json.loads(published.run["versions"]),
    }


def write_report(workspace: Workspace) -> Path:
    with open_published(workspace.published_database) as connection:
        context = _context(Published(connection))
    templates = Environment(
        loader=PackageLoader("warehouse.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"amount": amount, "month": month, "text": text, "words": words}
    draft = workspace.report.with_name(".report.html")
    draft.write_text(templates.get_template("page.html").render(context), encoding="utf-8")
    replace_file(draft, workspace.report)
    return workspace.report
