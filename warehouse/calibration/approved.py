"""The calibration that lgd.yml names: read, held to its checksum and to the settings, and put where dbt finds it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from warehouse.calibration import files
from warehouse.calibration.contents import BINDING_SETTINGS, FREE_SETTINGS, MODEL_OF_PART, resolved_settings
from warehouse.config.schema import Config
from warehouse.database.sql import identifier, literal
from warehouse.errors import LgdError, shown, suggest
from warehouse.workspace import Workspace

_RECALIBRATE = "take `calibration` out of lgd.yml, build, and approve that run under a new name."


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

    def _changed_settings(self) -> list[tuple[str, str, str]]:
        """Portfolio, key, and the change in words."""
        return [
            (portfolio, key, f"`{key}` is {json.dumps(now[key])}, and was approved as {json.dumps(approved)}")
            for portfolio, now in resolved_settings(self.config).items()
            for key, approved in self.manifest["settings"][portfolio].items()
            # The order of `grade_by` is in the grades' names.
            if json.dumps(now[key]) != json.dumps(approved) and key not in FREE_SETTINGS
        ]

    def _check_settings(self) -> None:
        name = shown(self.folder.name)
        for portfolio in self.config.portfolios.keys() - self.manifest["settings"].keys():
            raise LgdError(f"The calibration {name} has no portfolio {shown(portfolio)}. To add it, {_RECALIBRATE}")
        if faults := [
            f"lgd.yml, portfolio {shown(portfolio)}: {change}. The calibration {name} does not hold under "
            f"another definition. Set it back, or {_RECALIBRATE}"
            for portfolio, key, change in self._changed_settings()
            if key in BINDING_SETTINGS
        ]:
            raise LgdError("\n".join(faults))

    def check_parts(self, parts: list[str]) -> None:
        if lacking := [part for part in parts if part in MODEL_OF_PART and part not in self.manifest["parts"]]:
            raise LgdError(
                f"The calibration {shown(self.folder.name)} is of a run without the part {lacking[0]}. "
                f"Build with `--only {','.join(self.manifest['parts'])}`, or {_RECALIBRATE}"
            )

    def rows(self) -> dict[str, list[dict[str, Any]]]:
        """Its rows of the schema `landing`."""
        models = [MODEL_OF_PART[part] for part in self.manifest["parts"] if part in MODEL_OF_PART]
        return {
            "calibration": [{key: self.manifest[key] for key in ("name", "checksum", "run_id")}],
            "waiting_settings": [{"portfolio": name, "change": change} for name, _, change in self._changed_settings()],
            "approved_models": [
                {"portfolio": portfolio, "model": model, "parameters": json.dumps(parameters)}
                for model in models
                for portfolio, parameters in json.loads((self.folder / f"{model}.json").read_bytes()).items()
            ],
        }

    def land_tables(self, database: Path) -> None:
        """A dbt model with a namesake in the schema `approved` takes its rows. See macros/materializations.sql."""
        portfolios = ", ".join(["null", *map(literal, self.config.portfolios)])
        with duckdb.connect(database) as connection:
            connection.execute("create schema approved")
            for table, kept in self.manifest["tables"].items():
                rows = files.table_query(self.folder / kept["file"], kept["columns"])
                connection.execute(
                    f"create table approved.{identifier(table)} as from ({rows}) where portfolio in ({portfolios})"
                )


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
