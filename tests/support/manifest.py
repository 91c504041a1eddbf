"""dbt's manifest of the product's own project, parsed once."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.workspaces import ROOT


@cache
def manifest():
    with TemporaryDirectory() as folder:
        command = [Path(sys.executable).with_name("dbt"), "parse", "--quiet", "--warn-error", "--target", "scratch"]
        environment = os.environ | {"DO_NOT_TRACK": "1", "DBT_LOG_PATH": folder, "DBT_TARGET_PATH": folder}
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads((Path(folder) / "manifest.json").read_text())


def models():
    return {node["name"]: node for node in manifest()["nodes"].values() if node["resource_type"] == "model"}
