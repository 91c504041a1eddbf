"""`lgd approve`: keep the published run's parameters under a name, whole or not at all."""

import json
import re
import shutil
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.calibration import files
from warehouse.calibration.contents import EVIDENCE, MODEL_OF_PART, PARAMETERS
from warehouse.config.operation import CALIBRATION_NAME
from warehouse.errors import LgdError, shown
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.publishing.replace import flush_files
from warehouse.workspace import Workspace


def approve(workspace: Workspace, name: str, approved_by: str, note: str | None = None) -> Path:
    if not re.fullmatch(CALIBRATION_NAME, name):
        raise LgdError(f"{shown(name)} is no name for a folder. Use up to 64 letters, digits, dots, - and _.")
    if not approved_by.strip():
        raise LgdError("--by is blank. Name the person or the committee that approved the run.")
    folder, draft = workspace.calibrations / name, workspace.calibrations / ".draft"
    with workspace.locked(), open_published(workspace.published_database) as connection:
        runs = connection.sql("from marts.runs").to_arrow_table().to_pylist()
        if folder.exists() or any(run.get("calibration") == name for run in runs):
            raise LgdError(f"There is, or was, a calibration {shown(name)}. None is overwritten: choose another name.")
        [run] = [run for run in runs if run["is_current"]]
        _check_can_be_approved(connection, run)
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        try:
            approval = {"name": name, "approved_by": approved_by, "note": note}
            _write(connection, run, draft, approval | {"approved_at": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"})
            flush_files(draft)
            draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return folder


def _check_can_be_approved(connection: DuckDBPyConnection, run: dict[str, Any]) -> None:
    if run.get("calibration"):
        raise LgdError(
            f"The published run applied the calibration {shown(run['calibration'])}, and estimated nothing to approve. "
            "Take `calibration` out of lgd.yml, run `lgd build`, and approve that run."
        )
    if "par_settings" not in table_names(connection, "lgd", "parameters"):
        raise LgdError(
            "The published run kept no parameters: it left out the part in_default, or an earlier release made it. "
            "Run `lgd build`, and approve that run."
        )


def _write(connection: DuckDBPyConnection, run: dict[str, Any], folder: Path, approval: dict[str, Any]) -> None:
    parts, tables = run["parts"].split(","), {}
    for prefix, tables_of_part in (("", PARAMETERS), ("evidence_", EVIDENCE)):
        for table in (table for part in parts for table in tables_of_part.get(part, ())):
            file = f"{prefix}{table.removeprefix('par_')}.csv"
            schema = "parameters" if table.startswith("par_") else "marts"
            tables[table] = {"file": file, "columns": files.write_table(connection, f"{schema}.{table}", folder / file)}
    for model in (MODEL_OF_PART[part] for part in parts if part in MODEL_OF_PART):
        fitted = connection.execute(f"select portfolio, parameters from parameters.par_{model} order by 1").fetchall()
        files.write_json(folder / f"{model}.json", {portfolio: json.loads(text) for portfolio, text in fitted})
    [(settings,)] = connection.execute("select settings from parameters.par_settings").fetchall()
    manifest = {
        "format_version": files.FORMAT_VERSION,
        **approval,
        "run_id": run["run_id"],
        "as_of_month": run["as_of_month"] and f"{run['as_of_month']:%Y-%m}",
        "parts": parts,
        "overridden": run["overridden"],
        "versions": json.loads(run["versions"]),
        "input_hashes": json.loads(run["input_hashes"] or "[]"),
        "settings": json.loads(settings),
        "tables": tables,
        "files": [{"file": path.name, "sha256": files.sha256(path)} for path in sorted(folder.iterdir())],
    }
    files.write_json(folder / files.MANIFEST, manifest | {"checksum": files.checksum(manifest)})
    # Git on Windows would change the line ends, and so the hashes.
    (folder / ".gitattributes").write_text("* -text\n", encoding="utf-8")
