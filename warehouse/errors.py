"""The error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class LgdError(Exception):
    """A mistake that the user can mend. Its message names the place and the remedy."""


class PassingError(LgdError):
    """A fault that may be gone on a second try, such as a database that is restarting."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid word, or all of them when none is near."""
    valid = list(choices)
    nearest = get_close_matches(word, valid, n=1, cutoff=0.55)
    if nearest:
        return f"Did you mean `{nearest[0]}`?"
    return f"Use one of: {', '.join(valid[:40])}." if valid else "None is defined."


def more_lines(count: int, first_lines: list[int], unit: str = "line") -> str:
    """What follows the message on the first of `count` faults of one kind."""
    if count < 2:
        return ""
    listed = ", ".join(map(str, first_lines[:4])) + (", ..." if count > 4 else "")
    return f" {count:,} rows have this fault: {unit}s {listed}{'' if count > 4 else '.'}"


def shown(value: object) -> str:
    """A user's value, quoted and cut short, safe to print on a terminal."""
    text = str(value)
    return repr(text if len(text) <= 80 else text[:77] + "...")
