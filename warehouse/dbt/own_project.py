"""The user's side of a workspace: an ordinary dbt project with the product as a package, or a bare folder of models."""

import hashlib
import re
from pathlib import Path
from typing import Any

import yaml

from warehouse.config.schema import Config
from warehouse.core.shipped import PACKAGE, node_names
from warehouse.dbt.failures import run_or_explain
from warehouse.dbt.profile import write_own_profile
from warehouse.errors import LgdError
from warehouse.workspace import PACKAGE_FOLDER, Workspace

# Where the package holds a copy of a bare workspace's folders.
COPIES = {"models": "dbt_project/models/workspace", "tests": "own_tests"}
_FOLDERS = ("models/marts", "macros", "seeds", "snapshots", "tests")
_PROJECT = """\
# Your dbt project. `lgd build` builds it with the package lgd_warehouse, and publishes what is under models/marts.
name: {name}
version: "1.0.0"
profile: lgd_warehouse

flags:
  send_anonymous_usage_stats: false
"""
_PACKAGES = f"""\
packages:
  - local: {PACKAGE_FOLDER}  # lgd_warehouse, which `lgd build` puts there
"""
_IGNORED = ".lgd/\n.user.yml\ndatabase/\ndbt_packages/\nlogs/\npublished/\ntarget/\n"


def create_project(workspace: Workspace) -> str:
    """Write what is missing, and say what is left to do."""
    name = "own_" + re.sub(r"[^a-z0-9]+", "_", workspace.root.name.lower()).strip("_")
    files = {"dbt_project.yml": _PROJECT.format(name=name), "packages.yml": _PACKAGES, ".gitignore": _IGNORED}
    if any((workspace.root / file).exists() for file in ("dbt_project.yml", "packages.yml", "profiles.yml")):
        return (
            ""
            if workspace.is_dbt_project
            else (
                " Its dbt files were left alone. To build them with the product, list "
                f"`- local: {PACKAGE_FOLDER}` in packages.yml, set `profile: lgd_warehouse`, and remove profiles.yml."
            )
        )
    for folder in _FOLDERS:
        (workspace.root / folder).mkdir(parents=True, exist_ok=True)
    for file, text in files.items():
        if not (workspace.root / file).exists():
            (workspace.root / file).write_text(text, encoding="utf-8")
    write_own_profile(workspace, Config())
    return ""


def _definition(workspace: Workspace) -> dict[str, Any]:
    if not workspace.is_dbt_project:
        return {}
    path = workspace.root / "dbt_project.yml"
    try:
        definition = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise LgdError(f"{path} is not valid YAML. Mend it.\n{error}") from None
    if not isinstance(definition, dict) or not str(definition.get("name", "")).isidentifier():
        raise LgdError(f"{path} needs a `name` of letters, digits and _. Give it one.")
    return definition


def _files(workspace: Workspace, folder: str, *suffixes: str) -> list[Path]:
    folders = _definition(workspace).get(f"{folder[:-1]}-paths", [folder])
    return [path for name in folders for path in sorted((workspace.root / name).rglob("*")) if path.suffix in suffixes]


def model_names(workspace: Workspace) -> set[str]:
    return {path.stem for path in _files(workspace, "models", ".sql", ".py")}


def check_names(workspace: Workspace) -> None:
    """dbt would take a model of the user's for the product's, wherever the product refs that name."""
    files = _files(workspace, "models", ".sql", ".py")
    if workspace.is_dbt_project:
        files += _files(workspace, "seeds", ".csv") + _files(workspace, "snapshots", ".sql")
    if clashes := [path for path in files if path.stem.lower() in node_names()]:
        raise LgdError(
            "\n".join(f"{path}: the product has a table `{path.stem}` too. Rename yours." for path in clashes)
        )


def marts_folder(workspace: Workspace) -> str:
    """As dbt names it."""
    return f"{_definition(workspace)['name']}.marts" if workspace.is_dbt_project else f"{PACKAGE}.workspace.marts"


def _installed(workspace: Workspace) -> Path:
    return workspace.root / str(_definition(workspace).get("packages-install-path", "dbt_packages"))


def selectors(workspace: Workspace) -> list[str]:
    """All that is not the product's, with what it needs."""
    if workspace.is_dbt_project:
        packages = {path.parent.name for path in _installed(workspace).glob("*/dbt_project.yml")} - {PACKAGE}
        return [f"+package:{name}" for name in (_definition(workspace)["name"], *sorted(packages))]
    return [f"+path:{copy}" for copy in COPIES.values()] if workspace.has_own_dbt else []


def install_packages(workspace: Workspace, environment: dict[str, str]) -> None:
    """Only when their list has changed, or the workspace has moved, as it may need the network."""
    listed = b"".join(path.read_bytes() for path in workspace.package_lists)
    record, wanted = workspace.private / "packages.sha256", hashlib.sha256(listed).hexdigest()
    is_linked = (_installed(workspace) / PACKAGE).resolve() == workspace.dbt_project.resolve()
    if not (is_linked and record.is_file() and record.read_text(encoding="utf-8") == wanted):
        record.unlink(missing_ok=True)
        run_or_explain(workspace, environment, ["deps"])
        record.write_text(wanted, encoding="utf-8")
