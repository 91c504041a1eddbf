"""The calibration that lgd.yml names: read, held to its checksum and to the settings, and put where dbt finds it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from warehouse.calibration import files
from warehouse.calibration.contents import changes_since
from warehouse.config.binding import Binding
from warehouse.config.schema import Config
from warehouse.database.sql import literal
from warehouse.errors import LgdError, shown, suggest
from warehouse.workspace import Workspace

_RECALIBRATE = "run `lgd preview --recalibrate` and approve that run under a new name."


@dataclass(frozen=True)
class Calibration:
    folder: Path
    manifest: dict[str, Any]
    config: Config

    @classmethod
    def open(cls, workspace: Workspace, config: Config) -> "Calibration | None":
        if config.calibration is None:
            return None
        folder = workspace.calibrations / config.calibration
        if not folder.is_dir():
            kept = sorted(path.name for path in workspace.calibrations.glob("[!.]*"))
            raise LgdError(
                f"lgd.yml, calibration: {folder} does not exist. {suggest(config.calibration, kept)} "
                "`lgd approve` makes one from the published run."
            )
        calibration = cls(folder, _sealed_manifest(folder), config)
        calibration._check_settings()
        return calibration

    @property
    def checksum(self) -> str:
        return str(self.manifest["checksum"])

    def _changes(self, binding: Binding) -> list[tuple[str, str]]:
        changes = changes_since(self.manifest["settings"], self.config)
        return [(change.portfolio, change.words) for change in changes if change.binding is binding]

    def _check_settings(self) -> None:
        name = shown(self.folder.name)
        for portfolio in self.config.portfolios.keys() - self.manifest["settings"].keys():
            raise LgdError(f"The calibration {name} has no portfolio {shown(portfolio)}. To add it, {_RECALIBRATE}")
        if faults := [
            f"lgd.yml, portfolio {shown(portfolio)}: {change}. The calibration {name} does not hold under "
            f"another definition. Set it back, or {_RECALIBRATE}"
            for portfolio, change in self._changes(Binding.BINDS)
        ]:
            raise LgdError("\n".join(faults))

    def rows(self) -> dict[str, list[dict[str, Any]]]:
        """Its rows of the schema `landing`, but for its tables."""
        return {
            "calibration": [{key: self.manifest[key] for key in ("name", "checksum", "run_id", "parts")}],
            "waiting_settings": [{"portfolio": name, "change": words} for name, words in self._changes(Binding.WAITS)],
        }

    def land_tables(self, database: Path) -> None:
        """Fill `landing.approved_rows`, from which the macro `approved_or` gives each model its own."""
        tables = self.manifest["tables"]
        portfolios = ", ".join(["null", *map(literal, self.config.portfolios)])
        with duckdb.connect(database) as connection:
            connection.execute("delete from landing.approved_rows")
            for model, kept in tables.items():
                connection.execute(
                    f"insert into landing.approved_rows select ?, to_json(approved_row) "
                    f"from ({files.table_query(self.folder / kept['file'], kept['columns'])}) as approved_row "
                    f"where portfolio in ({portfolios})",
                    [model],
                )
            for file in (kept["file"] for kept in self.manifest["files"] if kept["file"].endswith(".json")):
                for portfolio, parameters in json.loads((self.folder / file).read_bytes()).items():
                    cells = json.dumps({"portfolio": portfolio, "parameters": json.dumps(parameters)})
                    model = f"par_{file.removesuffix('.json')}"
                    if portfolio in self.config.portfolios:
                        connection.execute("insert into landing.approved_rows values (?, ?)", [model, cells])


def _sealed_manifest(folder: Path) -> dict[str, Any]:
    def refusal(file: str, fault: str) -> LgdError:
        return LgdError(
            f"{folder / file} {fault} since it was approved. Put the approved file back. "
            f"To change a loan's figure, use `overrides`; to change a parameter, {_RECALIBRATE}"
        )

    try:
        manifest: dict[str, Any] = json.loads((folder / files.MANIFEST).read_bytes())
        is_newer = manifest["format_version"] > files.FORMAT_VERSION
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        raise refusal(files.MANIFEST, "has been removed or damaged") from None
    if is_newer:
        raise LgdError(
            f"{folder} has format {manifest['format_version']}, from a newer release. Upgrade lgd-warehouse."
        )
    if manifest.get("checksum") != files.checksum(manifest):
        raise refusal(files.MANIFEST, "has been edited")
    if manifest["name"] != folder.name:
        raise LgdError(f"{folder} was approved as {shown(manifest['name'])}. Give the folder that name again.")
    for kept in manifest["files"]:
        if not (folder / kept["file"]).is_file():
            raise refusal(kept["file"], "has been removed")
        if files.sha256(folder / kept["file"]) != kept["sha256"]:
            raise refusal(kept["file"], "has been edited")
    return manifest
