"""`lgd add-source`: a sources file, a staging model for each input table, and the entry in lgd.yml."""

import re
import textwrap
from typing import Any

import yaml

from warehouse.config.loader import load_config
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.core.names import plain_name
from warehouse.errors import LgdError, shown
from warehouse.workspace import Workspace

# Without these an episode has no end or no discount rate, so they start switched on in a panel or a register.
_USUAL_COLUMNS = ("interest_rate", "closure", "end_date", "outcome")
# Left to guess, DuckDB can round numbers and skip rows. This guesses only the names and quoting.
_CSV = "read_csv('data/{slug}/{{name}}.csv', delim = ',', header = true, skip = 0, all_varchar = true)"


def add_source(workspace: Workspace, name: str, is_register: bool, database: str | None) -> str:
    """Write the files, and return what to do next."""
    slug = re.sub(r"[^a-z0-9]+", "_", plain_name(name)).strip("_") or "portfolio"
    folder = workspace.user_models / slug
    if folder.exists() or name in load_config(workspace.config_file).portfolios:
        raise LgdError(f"{folder}, or the portfolio {shown(name)}, exists already. Choose another name.")
    tables = ["loans", "defaults" if is_register else "loan_months", "cash_flows"]
    source: dict[str, Any] = {"name": f"raw_{slug}"}
    entries: dict[str, Any] = {
        "portfolios": {name: {"format": "dbt", "models": {t: f"stg_{slug}__{t}" for t in tables}}}
    }
    if database:
        source |= {"database": f"db_{slug}", "schema": "main"}
        entries["databases"] = {f"db_{slug}": database}
    else:
        source["config"] = {"meta": {"external_location": _CSV.format(slug=slug)}}
    source["tables"] = [{"name": table} for table in tables]

    folder.mkdir(parents=True)
    (folder / "_sources.yml").write_text(_as_yaml({"sources": [source]}), encoding="utf-8")
    for table in tables:
        (folder / f"stg_{slug}__{table}.sql").write_text(_staging_model(source["name"], table), encoding="utf-8")
    steps = (
        f"Point {folder / '_sources.yml'} at your data, edit the models beside it, "
        f"then run `lgd build -w {workspace.root}`."
    )
    if _add_to_config(workspace, entries):
        return f"Added {shown(name)} to lgd.yml. {steps}"
    return f"Add this to lgd.yml:\n\n{_as_yaml(entries)}\n{steps}"


def _as_yaml(content: dict[str, Any]) -> str:
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True, width=200)


def _staging_model(source: str, table: str) -> str:
    lines = []
    for column in INPUT_TABLES[table]:
        line = f'cast("{column.name}" as {column.data_type}) as "{column.name}",'
        hint = {"rate": "an annual fraction", "code": ", ".join(column.codes)}.get(column.kind)
        is_on = column.is_required or (column.name in _USUAL_COLUMNS and table != "loans")
        lines.append(f"    {'' if is_on else '-- '}{line}" + (f"  -- {hint}" if hint else ""))
    if table == "loans":
        lines.append("    -- Any other column is a risk driver.")
    body = "\n".join(lines)
    return (
        f"-- Lines that are commented out are optional.\nselect\n{body}\nfrom {{{{ source('{source}', '{table}') }}}}\n"
    )


def _add_to_config(workspace: Workspace, entries: dict[str, Any]) -> bool:
    """Insert the entries as text, which keeps the user's comments. False if the file's style defeats that."""
    text = workspace.config_file.read_text(encoding="utf-8")
    for section, content in entries.items():
        if not re.search(rf"^{section}:", text, re.MULTILINE):
            text = f"{text.rstrip()}\n\n{section}:\n"
        heading = re.search(rf"^{section}:[ \t]*(#.*)?\n", text, re.MULTILINE)
        if heading is None:
            return False
        sibling = re.match(r"(?:[ \t]*(?:#.*)?\n)*( *)", text[heading.end() :])
        indent = (sibling and sibling[1]) or "  "
        text = text[: heading.end()] + textwrap.indent(_as_yaml(content), indent) + text[heading.end() :]
    draft = workspace.config_file.with_name(".lgd.yml.new")
    draft.write_text(text, encoding="utf-8")
    try:
        load_config(draft)
    except LgdError:
        draft.unlink()
        return False
    draft.replace(workspace.config_file)
    return True
