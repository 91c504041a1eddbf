"""Lines of YAML in which users' text stays text."""

import json
import re
import textwrap


def scalar(text: str | None) -> str:
    if text is None:
        return "null"
    is_word = re.fullmatch(r"[^\W\d][\w./]*", text) and not re.fullmatch(r"(?i)null|true|false|yes|no|on|off|y|n", text)
    if is_word:
        return text
    escaped = (c if c.isprintable() else f"\\U{ord(c):08x}" for c in json.dumps(text, ensure_ascii=False))
    return "".join(escaped)


def comment(text: str) -> list[str]:
    printable = "".join(c if c.isprintable() else " " for c in text)
    return textwrap.wrap(printable, 110, initial_indent="# ", subsequent_indent="#   ", break_on_hyphens=False)


def question(text: str, answer: str | None = None) -> list[str]:
    """`answer` is a line to complete and uncomment."""
    return comment(f"QUESTION: {text}") + ([f"# {answer}"] if answer else [])


def guess(line: str, reason: str) -> str:
    return f"{line}  # GUESS: {reason}"


def section(key: str, lines: list[str]) -> list[str]:
    """With only comments under it, the key is a comment too."""
    has_values = any(not line.lstrip().startswith("#") for line in lines)
    return [f"{'' if has_values else '# '}{key}:", *(f"  {line}" for line in lines)] if lines else []
