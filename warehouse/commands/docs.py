"""dbt's lineage and column documentation, as one file that needs no server."""

import shutil
from pathlib import Path

from warehouse.build import Build
from warehouse.dbt.failures import run_or_explain
from warehouse.dbt.project import assemble_project
from warehouse.workspace import Workspace


def write_docs(workspace: Workspace) -> Path:
    with workspace.locked():
        run = Build.prepare(workspace)
        environment = assemble_project(workspace, run.config, run.parts)
        # Compiling needs a build's tables. Parsing does not, and covers the parts that the last build left out.
        for arguments in (["parse"], ["docs", "generate", "--static", "--no-compile"]):
            run_or_explain(workspace, environment, arguments)
        workspace.published.mkdir(exist_ok=True)
        page = workspace.published / "docs.html"
        shutil.copyfile(workspace.dbt_project / "target" / "static_index.html", page)
    return page
