"""`where`: pick a file's rows by the values in some of its columns."""

import re
from dataclasses import dataclass, replace

from warehouse.config.base import Where
from warehouse.core.names import plain_name
from warehouse.database.sql import literal
from warehouse.errors import LgdError, shown, suggest
from warehouse.reading.cells import BLANK
from warehouse.reading.table import RawTable

# A blank becomes nothing, 1.0 becomes 1, and a date loses its midnight.
_NEEDLESS = rf"^(?:{BLANK})$|^(-?\d+)\.0+$|^(.*) 00:00:00$"


@dataclass(frozen=True)
class Condition:
    heading: str
    values: list[str]
    is_negated: bool

    def place_in(self, name: str, headings: list[str]) -> int:
        plain = list(map(plain_name, headings))
        if plain_name(self.heading) not in plain:
            choices = [heading.strip() for heading in headings if heading.strip()]
            raise LgdError(f"{name} has no column {shown(self.heading)} for `where`. {suggest(self.heading, choices)}")
        return plain.index(plain_name(self.heading))

    def admits(self, cell: str) -> bool:
        """As `sql`, for series. Their codes may come with a label, as in `ES: Spain`."""
        text = single_spaced(cell)
        spellings = {text, re.sub(_NEEDLESS, r"\1\2", text), *map(str.strip, text.split(":", 1) if text[1:] else ())}
        return self.is_negated != any(value.lower() in map(str.lower, spellings) for value in self.values)

    def sql(self, cell: str) -> str:
        text = f"tidy(cast({cell} as varchar))"
        if any(" " in value for value in self.values):
            text = rf"regexp_replace({text}, '[\s\p{{Zs}}]+', ' ', 'g')"
        # `NA` may be Namibia, so a value that is asked for by name is never taken for a blank.
        spellings = f"[lower({text}), lower(coalesce(regexp_replace({text}, {literal(_NEEDLESS)}, '\\1\\2'), ''))]"
        wanted = ", ".join(f"lower({literal(value)})" for value in self.values)
        return f"{'not ' * self.is_negated}list_has_any({spellings}, [{wanted}])"


def single_spaced(text: str) -> str:
    """A no-break space, a line break or two spaces between words look the same as one space."""
    return " ".join(text.split())


def conditions(where: Where) -> list[Condition]:
    found = []
    for heading, given in where.items():
        wanted = given["not"] if isinstance(given, dict) else given
        values = [single_spaced(value or "") for value in (wanted if isinstance(wanted, list) else [wanted])]
        values += [whole[1] for value in values if (whole := re.fullmatch(r"(-?\d+)\.0+", value))]
        found.append(Condition(heading, values, isinstance(given, dict)))
    return found


def picked_rows(table: RawTable, where: Where, ours: dict[str, int]) -> RawTable:
    """A column goes by its heading, or else by our name for it."""
    tests = []
    for condition in conditions(where):
        is_ours = condition.heading in ours and condition.heading not in map(plain_name, table.start.header)
        place = ours[condition.heading] if is_ours else condition.place_in(table.name, table.start.header)
        tests.append(condition.sql(f"c{place}"))
    if not tests:
        return table
    return replace(table, relation=f"(from {table.relation} where {' and '.join(tests)})", unpicked=table.relation)
