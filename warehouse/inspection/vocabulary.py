"""What a heading or a code may mean."""

import re
from functools import cache
from importlib.resources import files

import yaml

from warehouse.core.names import plain_name

_WORDS = yaml.load(files("warehouse.inspection").joinpath("vocabulary.yml").read_text("utf-8"), yaml.BaseLoader)
_FILLERS = set(_WORDS["fillers"].split())
_IDEAS = {idea: set(words.split()) for idea, words in _WORDS["ideas"].items()}
_KNOWN = set().union(*_IDEAS.values())
_LONGEST_WORD = max(map(len, _KNOWN))


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[º°]|\(.*?\)", " ", heading))
    return [part for word in re.findall(r"[a-z]+", plain_name(spaced)) for part in _split(word) if part not in _FILLERS]


@cache
def _split(word: str) -> tuple[str, ...]:
    """LOANID is two words, and DAYSPASTDUE three."""
    for cut in () if word in _KNOWN else range(2, min(len(word) - 1, _LONGEST_WORD + 1)):
        if word[:cut] in _KNOWN and len(word) <= 4 * _LONGEST_WORD and set(rest := _split(word[cut:])) <= _KNOWN:
            return word[:cut], *rest
    return (word,)


def _likeness(heading: str, phrases: list[str]) -> float:
    """The share of its words that the best phrase accounts for, and a little less for a later phrase."""
    words, best = words_of(heading), 0.0
    for rank, phrase in enumerate(phrases):
        if _has_ideas(words, phrase.split()):
            best = max(best, len(phrase.split()) / len(words) - 0.02 * rank)
    return best


def _has_ideas(words: list[str], ideas: list[str]) -> bool:
    """Whether each idea has a word of its own."""
    return not ideas or any(
        word in _IDEAS[ideas[0]] and _has_ideas(words[:n] + words[n + 1 :], ideas[1:]) for n, word in enumerate(words)
    )


def column_likeness(heading: str, column: str) -> float:
    """From 0 to 1, and more for our own name."""
    return 1.5 if plain_name(heading) == column else _likeness(heading, _WORDS["columns"].get(column, []))


def hints_at(file_name: str, table: str) -> bool:
    return _likeness(file_name, _WORDS["tables"].get(table, [])) > 0


def mentions(heading: str, *ideas: str, whole: bool = False) -> bool:
    """Whether it has a word for any of the ideas. With `whole`, it may have no other."""
    return _likeness(heading, list(ideas)) > (0.8 if whole else 0)


def series_name(heading: str) -> str | None:
    return next((name for name, phrases in _WORDS["series"].items() if _likeness(heading, phrases) > 0.9), None)


def code_meaning(text: str, codes: tuple[str, ...]) -> str | None:
    """One of `codes`, or `open`, which a panel writes as a blank."""
    if plain_name(text) in codes:
        return plain_name(text)
    words = re.findall(r"[a-z]+", plain_name(text))
    if {"no", "not", "non", "nao", "sin", "sem"} & set(words):
        return None
    for code, starts in _WORDS["codes"].items():
        is_possible = code in codes or (code == "open" and "repaid" in codes)
        if is_possible and any(word.startswith(tuple(starts.split())) for word in words):
            return str(code)
    return None
