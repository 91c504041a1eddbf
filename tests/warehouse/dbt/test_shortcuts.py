"""The patches fit the pinned dbt-common, and leave a changed one as it was. Each case needs a process of its own."""

import pytest

from tests.support.monthly import run_python

SCRIPT = """
import sys
from dbt_common.clients.jinja import MacroFuzzEnvironment as Templates
from dbt_common.events.base_types import BaseEvent
from dbt_common.events.event_manager import EventManager
from dbt_common.events.types import Note
{change}
from warehouse.dbt.shortcuts import take_shortcuts
take_shortcuts(sys.argv[1])
patched = (BaseEvent.__init__, EventManager.fire_event, Templates.compile)
print(*(function.__module__ == take_shortcuts.__module__ for function in patched), Note(msg="works").message())
"""


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("", "True True True"),
        ("EventManager.fire_event = lambda self, event, *, severity=None: None", "False False True"),
        ("del sys.modules['dbt_common.clients.jinja'].MacroFuzzEnvironment", "True True False"),
        ("Templates.compile = lambda self, source, filename: None", "True True False"),
    ],
)
def test_a_patch_stays_only_where_it_fits(tmp_path, change, expected):
    done = run_python(SCRIPT.format(change=change), tmp_path / "templates")
    assert (done.stdout, done.stderr) == (f"{expected} works\n", "")
