"""Work that dbt's process is spared, by patches to the internals of the one minor version of dbt-common that we allow.

Each patch is tried out at once. One that does not fit is taken back, and dbt then runs as it comes, only slower.
"""

import atexit
import hashlib
import inspect
import marshal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from types import CodeType
from typing import Any

import jinja2


def take_shortcuts(templates: str) -> None:
    with suppress(Exception):
        _drop_debug_events()
    with suppress(Exception):
        _keep_compiled_templates(Path(templates))


@contextmanager
def _on_trial(owner: type, **patches: Any) -> Iterator[None]:
    """Set the class's attributes, and put them back as they were if the block raises."""
    before = dict(vars(owner))
    try:
        for name, patch in patches.items():
            setattr(owner, name, patch)
        yield
    except Exception:
        for name in patches:
            setattr(owner, name, before[name]) if name in before else delattr(owner, name)
        raise


def _drop_debug_events() -> None:
    """dbt encodes a score of events for each model, and only then finds that no log wants them."""
    from dbt_common.events.base_types import BaseEvent, EventLevel
    from dbt_common.events.event_manager import EventManager
    from dbt_common.events.types import SystemStdOut

    encode, fire = BaseEvent.__init__, EventManager.fire_event

    def postpone(event: BaseEvent, *values: Any, **fields: Any) -> None:
        if event.level_tag() == EventLevel.DEBUG:
            vars(event)["postponed"] = values, fields
        else:
            encode(event, *values, **fields)

    def encoded(event: BaseEvent) -> Any:
        values, fields = vars(event)["postponed"]
        encode(event, *values, **fields)
        return vars(event)["pb_msg"]

    def fire_if_wanted(manager: EventManager, e: BaseEvent, level: Any = None, *values: Any, **options: Any) -> None:
        if (level or e.level_tag()) != EventLevel.DEBUG:
            fire(manager, e, level, *values, **options)

    message = cached_property(encoded)
    message.__set_name__(BaseEvent, "pb_msg")
    with (
        _on_trial(BaseEvent, pb_msg=message, __init__=postpone),
        _on_trial(EventManager, fire_event=fire_if_wanted),
    ):
        event = SystemStdOut(bmsg="trial")
        EventManager().fire_event(event)
        if list(inspect.signature(fire).parameters)[1:3] != ["e", "level"] or "trial" not in event.message():
            raise NotImplementedError("dbt's events have changed")


def _keep_compiled_templates(file: Path) -> None:
    """dbt compiles each model's Jinja twice in a run, and all of it again in the next."""
    from dbt_common.clients.jinja import MacroFuzzEnvironment

    kept: dict[bytes, CodeType] = {}
    with suppress(OSError, EOFError, ValueError, TypeError):
        kept = dict(marshal.loads(file.read_bytes()))
    known, compile_anew = len(kept), MacroFuzzEnvironment.compile
    compiler = repr([sys.version, jinja2.__version__, version("dbt-common")])

    def compile_once(environment: MacroFuzzEnvironment, source: Any, *values: Any, **options: Any) -> Any:
        if values or options or not isinstance(source, str):
            return compile_anew(environment, source, *values, **options)
        key = hashlib.sha256(f"{compiler} {type(environment).__name__} {source}".encode()).digest()
        if key not in kept:
            kept[key] = compile_anew(environment, source)
        return kept[key]

    def save() -> None:
        if len(kept) > known:
            with suppress(OSError):
                file.with_suffix(".new").write_bytes(marshal.dumps(kept))
                file.with_suffix(".new").replace(file)

    with _on_trial(MacroFuzzEnvironment, compile=compile_once):
        if str(MacroFuzzEnvironment().from_string("{{ 1 + 1 }}").render({})) != "2":
            raise NotImplementedError("dbt's templates have changed")
    atexit.register(save)
