"""A function or constructor that also takes its arguments as a release did."""

from collections.abc import Callable
from functools import wraps
from inspect import getattr_static, signature
from typing import Any

Function = Callable[..., Any]


def released_form(owner: Any, name: str, when: Function | None = None) -> Callable[[Function], None]:
    """Send to the decorated function each call of `owner.name` that only the released signature takes.

    Where both take it, `when` decides, given the arguments under their released names. The decorated function is
    passed the living one first.
    """
    living = getattr(owner, name)

    def install(released: Function) -> None:
        @wraps(living)
        def either(*arguments: Any, **keywords: Any) -> Any:
            given = _bound(released, living, *arguments, **keywords)
            if given is not None and (_bound(living, *arguments, **keywords) is None or (when and when(**given))):
                return released(living, *arguments, **keywords)
            return living(*arguments, **keywords)

        vars(either)["released_form"] = released
        setattr(owner, name, staticmethod(either) if isinstance(getattr_static(owner, name), staticmethod) else either)

    return install


def released_member(owner: type, name: str) -> Callable[[Any], None]:
    """Give the decorated method or property to the class."""

    def install(member: Any) -> None:
        setattr(owner, name, member)
        if hasattr(member, "__set_name__"):
            member.__set_name__(owner, name)

    return install


def _bound(function: Function, /, *arguments: Any, **keywords: Any) -> dict[str, Any] | None:
    try:
        return signature(function).bind(*arguments, **keywords).arguments
    except TypeError:
        return None
