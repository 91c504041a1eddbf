"""Run dbt as a user would, without `lgd`."""

import json
import os
import subprocess
import sys
from pathlib import Path


def run_dbt(project, output, *arguments, **variables):
    """The finished process, and dbt's result for each node by its unique id."""
    environment = os.environ | {"DO_NOT_TRACK": "1", "DBT_LOG_PATH": str(output)} | variables
    command = [Path(sys.executable).with_name("dbt"), *arguments, "--quiet", "--target-path", output]
    done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    written = output / "run_results.json"
    assert written.exists(), done.stdout + done.stderr
    return done, {result["unique_id"]: result for result in json.loads(written.read_text())["results"]}
