"""Work that dbt's process is spared. It rests on the internals of the one minor version of dbt that we allow."""

import atexit
import hashlib
import marshal
import sys
from contextlib import suppress
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from types import CodeType
from typing import Any

import jinja2
from dbt_common.clients.jinja import MacroFuzzEnvironment
from dbt_common.events.base_types import BaseEvent, EventLevel
from dbt_common.events.event_manager import EventManager


def take_shortcuts(templates: str) -> None:
    _drop_debug_events()
    _keep_compiled_templates(Path(templates))


def _drop_debug_events() -> None:
    """dbt encodes a score of events for each model, and only then finds that no log wants them."""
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
    BaseEvent.pb_msg = message
    BaseEvent.__init__ = postpone  # type: ignore[assignment]
    EventManager.fire_event = fire_if_wanted  # type: ignore[assignment]


def _keep_compiled_templates(file: Path) -> None:
    """dbt compiles each model's Jinja twice in a run, and all of it again in the next."""
    kept: dict[bytes, CodeType] = {}
    with suppress(OSError, EOFError, ValueError, TypeError):
        kept = marshal.loads(file.read_bytes())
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

    MacroFuzzEnvironment.compile = compile_once  # type: ignore[assignment]
    atexit.register(save)
