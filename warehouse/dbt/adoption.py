"""`lgd init`: make a folder a dbt project, or add the product to the one that is there."""

import re
from contextlib import suppress
from pathlib import Path

import yaml

from warehouse.config.schema import Config
from warehouse.dbt.profile import write_own_profile
from warehouse.dbt.project import write_package
from warehouse.workspace import PACKAGE_FOLDER, Workspace

_FOLDERS = ("models/marts", "macros", "seeds", "snapshots", "tests")
_PROJECT = """\
# Your dbt project. `lgd build` builds it with the package lgd_warehouse, and publishes what is under models/marts.
name: {name}
version: "1.0.0"
profile: lgd_warehouse

flags:
  send_anonymous_usage_stats: false
"""
_LISTED = f"- local: {PACKAGE_FOLDER}  # lgd_warehouse, which `lgd deps` and `lgd build` put there\n"
_NO_MARTS = """
publish:
  own_marts: []                   # your dbt models to publish beside the product's marts, by name
"""
_IGNORED = f"""\
# lgd-warehouse. These hold loan data. One file of its package is kept, so that `dbt deps` works in a fresh clone.
/database/
/published/
!/.lgd/
/.lgd/*
!/{PACKAGE_FOLDER}/
/{PACKAGE_FOLDER}/*
!/{PACKAGE_FOLDER}/dbt_project.yml
.env
.user.yml
dbt_packages/
logs/
target/
"""


def adopt(workspace: Workspace, is_new: bool) -> str:
    """Add what is missing, and say what was done to the user's files or is left to do. `is_new` is of lgd.yml."""
    root, remarks = workspace.root, []
    had_project = (root / "dbt_project.yml").exists()
    if not had_project:
        for folder in _FOLDERS:
            (root / folder).mkdir(parents=True, exist_ok=True)
        name = "own_" + re.sub(r"[^a-z0-9]+", "_", root.name.lower()).strip("_")
        (root / "dbt_project.yml").write_text(_PROJECT.format(name=name), encoding="utf-8")
    elif is_new:
        _append(workspace.config_file, _NO_MARTS)
        remarks.append("None of your models is published until you name it under `publish.own_marts`.")
    ignored = root / ".gitignore"
    if not ignored.exists() or _IGNORED.splitlines()[0].encode() not in ignored.read_bytes():
        _append(ignored, _IGNORED)
        remarks += ["Added the folders that hold loan data to .gitignore."] * had_project
    if not workspace.is_dbt_project:
        packages = _package_list(workspace)
        if not _add_package(packages):
            return " ".join([*remarks, f"Add `- local: {PACKAGE_FOLDER}` to the packages in {packages.name}."])
        remarks += [f"Added the package lgd_warehouse to {packages.name}."] * had_project
    write_own_profile(workspace, Config())
    if not workspace.dbt_project.exists():
        write_package(workspace, Config())
    return " ".join(remarks)


def _append(path: Path, text: str) -> None:
    before = path.read_bytes() if path.exists() else b""
    path.write_bytes(before + (b"\n" if before and not before.endswith(b"\n") else b"") + text.encode())


def _package_list(workspace: Workspace) -> Path:
    """dbt allows `packages` in only one of its two files."""
    lists = (path for path in workspace.package_lists if re.search(rb"^packages:", path.read_bytes(), re.MULTILINE))
    return next(lists, workspace.root / "packages.yml")


def _add_package(path: Path) -> bool:
    """Insert it as text, which keeps the user's comments. False if the file's style defeats that."""
    text = path.read_bytes().decode() if path.exists() else ""
    heading = re.search(r"^packages:[ \t]*(#.*)?\r?\n(?=(?:[ \t]*(?:#.*)?\r?\n)*( *)-)", text, re.MULTILINE)
    if heading:
        text = text[: heading.end()] + heading[2] + _LISTED + text[heading.end() :]
    elif not re.search(r"^packages:(?!\s*(\[\s*\])?\s*\Z)", text, re.MULTILINE):
        text = re.sub(r"^packages:[\s\[\]]*\Z", "", text, flags=re.MULTILINE)
        text = f"{text.rstrip()}\npackages:\n  {_LISTED}".lstrip("\n")
    with suppress(yaml.YAMLError, TypeError, KeyError):
        if {"local": PACKAGE_FOLDER} in yaml.safe_load(text)["packages"]:
            path.write_bytes(text.encode())
            return True
    return False
