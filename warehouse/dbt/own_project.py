"""The user's side of a workspace: an ordinary dbt project with the product as a package, or a bare folder of models.

dbt lets a root project override all that its packages set. So `lgd build` runs the product as a root project itself,
and the user's project apart from it: before it the models that feed portfolios, and after it the rest.
"""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import yaml

from warehouse.config.schema import Config
from warehouse.core.shipped import PACKAGE, node_names
from warehouse.dbt.failures import run_or_explain
from warehouse.errors import LgdError, shown, suggest
from warehouse.workspace import Workspace

# Where the package holds a copy of a bare workspace's folders.
COPIES = {"models": "dbt_project/models/workspace", "tests": "own_tests"}


@dataclass(frozen=True)
class DbtOptions:
    """dbt's own options, which hold for the user's models alone."""

    target: str | None = None
    variables: str | None = None
    full_refresh: bool = False

    def check(self, workspace: Workspace) -> None:
        if self.target and not workspace.is_dbt_project:
            raise LgdError(f"--target is for a dbt project of your own, and {workspace.root} is none. Leave it out.")
        try:
            is_valid = self.variables is None or isinstance(yaml.safe_load(self.variables), dict)
        except yaml.YAMLError:
            is_valid = False
        if not is_valid:
            raise LgdError(f"--vars: {shown(self.variables)} is no YAML mapping. Write it as '{{region: north}}'.")

    def arguments(self, workspace: Workspace, command: str = "build") -> list[str]:
        # A preview's copy of the product's database has one target.
        has_targets = workspace.has_own_profile or not workspace.is_preview
        return [
            *(["--target", self.target] if self.target and has_targets else []),
            *(["--vars", self.variables] if self.variables else []),
            *(["--full-refresh"] if self.full_refresh and command == "build" else []),
        ]


def model_names(workspace: Workspace) -> set[str]:
    return {path.stem for path in workspace.own_files("models", ".sql", ".py")}


def input_models(config: Config) -> list[str]:
    return sorted({model for portfolio in config.portfolios.values() for model in portfolio.models.values()})


def input_selectors(workspace: Workspace, config: Config) -> list[str]:
    """Those models with all that they read. They go by path, as the product may have a model of the same name."""
    files = [path for path in workspace.own_files("models", ".sql", ".py") if path.stem in input_models(config)]
    # dbt splits a selector at spaces and commas, and reads a path as a pattern.
    return ["+path:" + re.sub(r"[ ,\[\]]", "?", path.relative_to(workspace.root).as_posix()) for path in files]


def check_models_exist(workspace: Workspace, config: Config) -> None:
    present = model_names(workspace)
    for name, portfolio in config.portfolios.items():
        for table, model in portfolio.models.items():
            if model not in present:
                raise LgdError(
                    f"lgd.yml, portfolios.{name}.models.{table}: there is no {model}.sql under "
                    f"{workspace.user_models}. Write it, or start from `lgd add-source`."
                )
    # A workspace that is set aside for one job has none of the user's models.
    for model in (config.publish.own_marts or []) if workspace.config_file.exists() else []:
        if model not in present:
            raise LgdError(
                f"lgd.yml, publish.own_marts: you have no model {shown(model)}. {suggest(model, sorted(present))}"
            )


def check_names(workspace: Workspace) -> None:
    """Bare models are built inside the product's own project, where each name is unique."""
    bare = workspace.own_files("models", ".sql", ".py") if workspace.is_bare else []
    if clashes := [path for path in bare if path.stem.lower() in node_names()]:
        remedy = "Rename yours, or make the workspace a dbt project with `lgd init DIR --dbt-only`."
        raise LgdError("\n".join(f"{path}: the product has a table `{path.stem}` too. {remedy}" for path in clashes))


def hand_over(workspace: Workspace, config: Config, is_last: bool) -> dict[str, str]:
    """The environment by which macros/own_results.sql knows what to copy at the end of a run."""
    is_project = workspace.is_dbt_project
    wanted: dict[str, Any] = {
        "root": [workspace.dbt_definition["name"]] if is_project else [PACKAGE, "workspace"],
        "marts": config.publish.own_marts,
        "inputs": input_models(config) if is_project and not is_last else [],
        "warnings": is_last,
    }
    return {"LGD_HAND_OVER": json.dumps(wanted)}


def describe_marts(workspace: Workspace, config: Config) -> str | None:
    """Which of the user's models this build publishes."""
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        marts = connection.execute(
            "select table_name, column_count from duckdb_tables() where schema_name = 'own_marts' order by 1"
        ).fetchall()
    if not marts:
        return None
    listed = ", ".join(f"{name} ({count} column{'s' * (count != 1)})" for name, count in marts)
    choice = " That is all under models/marts. To choose, list them under `publish.own_marts` in lgd.yml."
    return f"Publishing your own models: {listed}.{choice if config.publish.own_marts is None else ''}"


def _installed(workspace: Workspace) -> Path:
    return workspace.root / str(workspace.dbt_definition.get("packages-install-path", "dbt_packages"))


def other_packages(workspace: Workspace) -> list[str]:
    return sorted({path.parent.name for path in _installed(workspace).glob("*/dbt_project.yml")} - {PACKAGE})


def has_anything_to_build(workspace: Workspace) -> bool:
    folders = ("models", "seeds", "snapshots", "tests", "functions")
    files = (workspace.own_files(name, ".sql", ".py", ".csv", ".yml", ".yaml") for name in folders)
    return bool(other_packages(workspace)) or any(files)


def install_packages(workspace: Workspace, environment: dict[str, str], arguments: Sequence[str] = ()) -> None:
    """Only when their list has changed, or the workspace has moved, as it may need the network."""
    listed = b"".join(path.read_bytes() for path in workspace.package_lists)
    record, wanted = workspace.private / "packages.sha256", hashlib.sha256(listed).hexdigest()
    is_linked = (_installed(workspace) / PACKAGE).resolve() == workspace.dbt_project.resolve()
    if not (is_linked and record.is_file() and record.read_text(encoding="utf-8") == wanted):
        record.unlink(missing_ok=True)
        run_or_explain(workspace, environment, ["deps", *arguments])
        record.write_text(wanted, encoding="utf-8")
