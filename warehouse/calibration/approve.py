"""`lgd approve`: keep the parameters of the published run, or of a preview, under a name, whole or not at all."""

import json
import re
import shutil
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.calibration import files
from warehouse.config.operation import CALIBRATION_NAME
from warehouse.core.declared import models_with
from warehouse.errors import LgdError, shown
from warehouse.publishing.copying import described_columns, table_names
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
        if workspace.is_preview and workspace.main.published_database.exists():
            with open_published(workspace.main.published_database) as published:
                runs += (
                    published.sql("select * replace (false as is_current) from marts.runs").to_arrow_table().to_pylist()
                )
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
            "Run `lgd preview --recalibrate`, and approve that run with --preview."
        )
    if "par_settings" not in table_names(connection, "lgd", "parameters"):
        raise LgdError(
            "The published run kept no parameters: it left out the part in_default, or an earlier release made it. "
            "Run `lgd build`, and approve that run."
        )


def _write(connection: DuckDBPyConnection, run: dict[str, Any], folder: Path, approval: dict[str, Any]) -> None:
    parts, tables = run["parts"].split(","), {}
    for model in models_with("role", "parameter", "evidence"):
        name, columns = model.name.removeprefix("par_"), described_columns(connection, ("lgd", model.layer, model.name))
        # A run of an earlier release lacks the newer tables.
        if model.part not in parts or not columns:
            continue
        if [column for column, *_ in columns] == ["portfolio", "parameters"]:
            fitted = connection.execute(f"from {model.layer}.{model.name} order by portfolio").fetchall()
            files.write_json(folder / f"{name}.json", {portfolio: json.loads(text) for portfolio, text in fitted})
        else:
            file = f"{'evidence_' * (model.meta['role'] == 'evidence')}{name}.csv"
            types = files.write_table(connection, f"{model.layer}.{model.name}", folder / file)
            tables[model.name] = {"file": file, "columns": types}
    [(settings,)] = connection.execute("select settings from parameters.par_settings").fetchall()
    manifest = {
        "format_version": files.FORMAT_VERSION,
        **approval,
        "run_id": run["run_id"],
        "as_of_month": run["as_of_month"] and f"{run['as_of_month']:%Y-%m}",
        "parts": parts,
        "overridden": run["overridden"],
        # Of the run that estimated the parameters. One of an earlier release recorded neither.
        "code_version": run.get("code_version"),
        "code_hash": run.get("code_hash"),
        "versions": json.loads(run["versions"]),
        "input_hashes": json.loads(run["input_hashes"] or "[]"),
        "settings": json.loads(settings),
        "tables": tables,
        "files": [{"file": path.name, "sha256": files.sha256(path)} for path in sorted(folder.iterdir())],
    }
    files.write_json(folder / files.MANIFEST, manifest | {"checksum": files.checksum(manifest)})
    # Git on Windows would change the line ends, and so the hashes.
    (folder / ".gitattributes").write_text("* -text\n", encoding="utf-8")
