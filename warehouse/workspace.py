"""Where things live in a workspace."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from warehouse.core.shipped import PACKAGE
from warehouse.errors import LgdError

PACKAGE_FOLDER = ".lgd/project"


@dataclass(frozen=True)
class Workspace:
    """A folder with `lgd.yml`. All under `.lgd` can be rebuilt; `published` and `calibrations` cannot.

    A preview reads the same inputs, and builds and publishes under `.lgd/preview`. `files_root` is the folder that
    lgd.yml's paths start from, where that is not this one.
    """

    root: Path
    is_preview: bool = False
    files_root: Path | None = None
    # The preview's folder. Other builds that publish nothing have their own.
    aside: str = "preview"

    @classmethod
    def open(cls, folder: Path | str) -> "Workspace":
        workspace = cls(Path(folder).resolve())
        if not workspace.config_file.is_file():
            raise LgdError(
                f"{workspace.root} has no lgd.yml. Name a workspace with -w DIR, "
                "or make one with `lgd init DIR` or `lgd demo DIR`."
            )
        return workspace

    @classmethod
    def create(cls, folder: Path | str) -> "Workspace":
        from warehouse.config.reference import template  # Here, so that `lgd query` starts without pydantic.

        workspace = cls(Path(folder).resolve())
        if workspace.config_file.exists():
            raise LgdError(f"{workspace.config_file} exists already. Edit it, or name another folder.")
        workspace.root.mkdir(parents=True, exist_ok=True)
        workspace.config_file.write_text(template(), encoding="utf-8")
        workspace.write_schema()
        return workspace

    def write_schema(self) -> Path:
        """The JSON Schema of lgd.yml, with which editors complete and check its keys."""
        from warehouse.config.reference import json_schema

        path = self.root / "lgd.schema.json"
        path.write_text(json_schema(), encoding="utf-8")
        return path

    @property
    def main(self) -> "Workspace":
        return Workspace(self.root)

    @property
    def preview(self) -> "Workspace":
        return Workspace(self.root, is_preview=True)

    @property
    def inputs(self) -> Path:
        return self.files_root or self.root

    @property
    def config_file(self) -> Path:
        return self.root / "lgd.yml"

    @property
    def user_models(self) -> Path:
        return self.root / "models"

    @property
    def package_lists(self) -> list[Path]:
        return [path for name in ("packages.yml", "dependencies.yml") if (path := self.root / name).is_file()]

    @property
    def is_dbt_project(self) -> bool:
        """Whether it is one that has the product as a package."""
        lists = self.package_lists if (self.root / "dbt_project.yml").is_file() else []
        return any(PACKAGE_FOLDER.encode() in path.read_bytes() for path in lists)

    @property
    def dbt_definition(self) -> dict[str, Any]:
        """The user's dbt_project.yml. It is empty unless the workspace is a dbt project."""
        if not self.is_dbt_project:
            return {}
        import yaml  # Here, so that `lgd query` starts without it.

        path = self.root / "dbt_project.yml"
        try:
            definition = yaml.safe_load(path.read_bytes())
        except yaml.YAMLError as error:
            raise LgdError(f"{path} is not valid YAML. Mend it.\n{error}") from None
        if not isinstance(definition, dict) or not str(definition.get("name", "")).isidentifier():
            raise LgdError(f"{path} needs a `name` of letters, digits and _. Give it one.")
        return definition

    def own_files(self, folder: str, *suffixes: str) -> list[Path]:
        """The user's files of one of dbt's kinds, such as `models`, wherever their project keeps that kind."""
        folders = self.dbt_definition.get(f"{folder[:-1]}-paths", [folder])
        return [path for name in folders for path in sorted((self.root / name).rglob("*")) if path.suffix in suffixes]

    @property
    def has_own_profile(self) -> bool:
        """Whether the user's models are built in a database of their own, and not in the product's."""
        return bool(self.dbt_definition.get("profile", PACKAGE) != PACKAGE)

    @property
    def has_own_dbt(self) -> bool:
        return self.is_dbt_project or self.user_models.is_dir()

    @property
    def is_bare(self) -> bool:
        """Whether it has a folder of models, and no dbt project."""
        return self.has_own_dbt and not self.is_dbt_project

    @property
    def calibrations(self) -> Path:
        return self.root / "calibrations"

    @property
    def private(self) -> Path:
        return self.root / ".lgd"

    @property
    def work(self) -> Path:
        """Where a build keeps what it has worked out."""
        return self.private / self.aside if self.is_preview else self.private

    @property
    def landing(self) -> Path:
        return self.private / "landing"

    @property
    def fits(self) -> Path:
        return self.work / "fits"

    @property
    def scratch(self) -> Path:
        return self.private / "scratch"

    @property
    def dbt_project(self) -> Path:
        """The product's, as this workspace builds it."""
        return self.root / PACKAGE_FOLDER

    @property
    def build_database(self) -> Path:
        """A dbt project's may hold its snapshots, which cannot be rebuilt."""
        return (self.root / "database" if self.is_dbt_project and not self.is_preview else self.work) / "build.duckdb"

    @property
    def published(self) -> Path:
        return (self.work if self.is_preview else self.root) / "published"

    @property
    def published_database(self) -> Path:
        return self.published / "lgd.duckdb"

    @property
    def months(self) -> Path:
        return self.published / "months"

    @property
    def closes(self) -> Path:
        return self.published / "closes"

    @property
    def report(self) -> Path:
        return self.published / "report.html"

    @property
    def last_refresh(self) -> Path:
        return self.private / "last_refresh.json"

    def kept_run(self, run_id: str) -> Path:
        return self.published / "runs" / f"{run_id}.duckdb"

    @contextmanager
    def locked(self, name: str = "build") -> Iterator[None]:
        """Keep other writers out. The system frees the lock if the process dies."""
        self.private.mkdir(exist_ok=True)
        lock = FileLock(self.private / f"{name}.lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            other = "schedule" if name == "schedule" else "build or refresh"
            raise LgdError(f"Another {other} is running in {self.root}. Wait for it to end, then try again.") from None
        try:
            yield
        finally:
            lock.release()
