"""Start dbt as a fork of a process that has imported it already, which spares a small build a sixth of its time.

The command and its environment are the product's own, but for the threads.
Tests that run `lgd` as a process start dbt in the usual way.
"""

import atexit
import multiprocessing
import os
import sys
from contextlib import contextmanager
from types import SimpleNamespace

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        *("dbt.cli.main", "dbt.task.build", "dbt.adapters.duckdb", "dbt.adapters.duckdb.environments.local"),
        *("pandas", "pyarrow.compute", "pyarrow.dataset", "scipy.optimize", "scipy.stats", "joblib"),
    ]
)


def _run(code, arguments, cwd, env, lifeline, output):
    for source, target in ((lifeline, 0), (output, 1), (output, 2)):
        os.dup2(source.fileno(), target)
    sys.stdout = sys.stderr = os.fdopen(1, "w", buffering=1, encoding="utf-8", closefd=False)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.argv = ["-c", *arguments]
    try:
        exec(code, {"__name__": "__main__"})
    finally:
        atexit._run_exitfuncs()


@contextmanager
def popen(command, cwd, env, **_):
    """As much of `subprocess.Popen` as `run_dbt` uses, for a command from `tethered`."""
    code, *arguments = map(str, command[command.index("-c") + 1 :])
    # The other workers fill the cores, so a second thread would only contend with the first.
    arguments += ["--threads", "1"] if arguments[0] == "build" and "spark" not in code else []
    (lifeline, held), (said, output) = _CONTEXT.Pipe(duplex=False), _CONTEXT.Pipe(duplex=False)
    process = _CONTEXT.Process(target=_run, args=(code, arguments, cwd, env, lifeline, output))
    process.start()
    lifeline.close()
    output.close()

    def wait():
        process.join()
        handle.returncode = process.exitcode

    with held, said, os.fdopen(os.dup(said.fileno()), encoding="utf-8", errors="replace") as lines:
        yield (handle := SimpleNamespace(stdout=lines, wait=wait, returncode=None))
