"""dbt's profile for a workspace: its database, DuckDB's limits, and the files to attach."""

import json
from typing import Any

import yaml

from warehouse.config.schema import Config
from warehouse.core.shipped import PACKAGE, PROJECT_ROOT
from warehouse.database.engine import duckdb_settings
from warehouse.errors import LgdError
from warehouse.workspace import Workspace

_FIRST_LINE = (
    "# `lgd build` rewrites this from lgd.yml. To keep edits of your own, remove this line and leave `path`.\n"
)


def profiles(workspace: Workspace, config: Config) -> dict[str, Any]:
    content: dict[str, Any] = yaml.safe_load((PROJECT_ROOT / "profiles.yml").read_text(encoding="utf-8"))
    output = content[PACKAGE]["outputs"]["duckdb"]
    output["path"] = workspace.build_database.relative_to(workspace.root).as_posix()
    # Most tables are made anew for each build, so frequent checkpoints would only hold the models up.
    output["config_options"] = duckdb_settings(config) | {"checkpoint_threshold": "1GB"}
    for alias, database in config.databases.items():
        if not (workspace.root / database.file).is_file():
            raise LgdError(f"lgd.yml, databases.{alias}: {database.file} does not exist. Correct the path.")
        # dbt renders the path as Jinja, and dbt-duckdb then puts it between quotes without escaping it.
        text = json.dumps(database.file.replace("'", "''"), ensure_ascii=False)
        output.setdefault("attach", []).append({"path": f"{{{{ {text} }}}}", "alias": alias, "read_only": True})
    return content


def write_own_profile(workspace: Workspace, config: Config) -> None:
    path = workspace.root / "profiles.yml"
    if workspace.has_own_profile:
        return
    if not path.exists() or path.read_bytes().startswith(_FIRST_LINE.strip().encode()):
        output = profiles(workspace, config)[PACKAGE]["outputs"]["duckdb"]
        content = {PACKAGE: {"target": "duckdb", "outputs": {"duckdb": output}}}
        path.write_text(_FIRST_LINE + yaml.safe_dump(content, sort_keys=False), encoding="utf-8")
