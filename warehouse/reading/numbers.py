"""Numbers as people type them, parsed in DuckDB, with the decimal mark settled for a whole column."""

from dataclasses import dataclass, replace
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.database.sql import literal
from warehouse.errors import shown

_CURRENCY = r"[A-Z]{0,3}\$|[€£¥₹₩₺]|S/\.?|EUR|USD|GBP|CHF|BRL|PEN|MXN|COP|CLP|ARS|CAD|AUD|JPY|PLN|SEK|DKK|NOK"
_SPACE = r"[\s\x{a0}\x{202f}\x{2009}]"

CREDIT, DEBIT = r"(?i)^(.*\d) *cr\.?$", r"(?i)^(.*\d) *d[rb]\.?$"


def _digits(decimal: str, thousands: str) -> str:
    """Unsigned digits. `_` stands for a space or apostrophe between groups; lakhs are groups of two."""
    groups = rf"[1-9]\d{{0,2}}([{thousands}_]\d{{3}})+|[1-9]\d?([{thousands}_]\d\d)+[{thousands}_]\d{{3}}"
    return literal(rf"((\d+|{groups})([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?")


_MACROS = rf"""
create macro trimmed(x) as case when contains(x, ' ') then trim(x) else x end;
create macro is_ink(x) as ascii(x) between 33 and 159 or ascii(x) between 161 and 8191;
create macro tidy(x) as case
    when x = '' then null
    when is_ink(x) and is_ink(x[-1]) then x
    else nullif(trim(x, ' ' || chr(9) || chr(10) || chr(13) || chr(160) || chr(8239) || chr(8203)), '')
end;
create macro signed_digits(x) as regexp_replace(
    regexp_replace(regexp_replace(x, '[−–]', '-', 'g'), '(\d)(?:{_SPACE}|[''’])(\d)', '\1_\2', 'g'),
    '{_CURRENCY}|%|{_SPACE}', '', 'g');
create macro digits(x) as
    regexp_replace(signed_digits(x), '^\((.*)\)$|^[-+](.*)$|^(.*)-$', '\1\2\3');
create macro fits_point(x) as regexp_full_match(digits(x), {_digits(".", ",")});
create macro fits_comma(x) as regexp_full_match(digits(x), {_digits(",", ".")});
create macro finite(x) as case when isfinite(x) then x end;
create macro scaled(x, unsigned) as
    finite(try_cast(unsigned as double))
    * case when regexp_matches(signed_digits(x), '^[-(]|-$') then -1 else 1 end
    / case when contains(x, '%') then 100 else 1 end;
create macro point_number(x) as case
    when regexp_full_match(x, '-?\d{{1,18}}(\.\d+)?') then cast(x as double)
    when regexp_full_match(x, '-?[1-9]\d?\d?(,\d{{3}}){{1,5}}(\.\d+)?') then cast(replace(x, ',', '') as double)
    when fits_point(x) then scaled(x, translate(digits(x), ',_', ''))
end;
create macro comma_number(x) as case
    when regexp_full_match(x, '-?\d{{1,18}}(,\d+)?') then cast(replace(x, ',', '.') as double)
    when regexp_full_match(x, '-?[1-9]\d?\d?(\.\d{{3}}){{1,5}}(,\d+)?')
        then cast(replace(replace(x, '.', ''), ',', '.') as double)
    when fits_comma(x) then scaled(x, translate(digits(x), ',._', '.'))
end;
create macro decimal_mark(x) as case
    when x is null or regexp_full_match(x, '-?\d+') then null
    when regexp_full_match(x, '-?\d+\.(\d\d?|\d{{4,}})') then '.'
    when regexp_full_match(x, '-?\d+,(\d\d?|\d{{4,}})') then ','
    when not regexp_matches(x, '\d') then 'neither'
    when fits_point(x) and fits_comma(x) then case when regexp_matches(digits(x), '[.,]') then 'either' end
    when fits_point(x) then '.'
    when fits_comma(x) then ','
    else 'neither'
end;
create macro currency(x) as
    case when regexp_matches(x, '[^-\d.,]') then nullif(regexp_extract(x, '{_CURRENCY}'), '') end;
"""


def define_number_macros(connection: DuckDBPyConnection) -> None:
    connection.execute(_MACROS)


def number_sql(text: str, mark: str) -> str:
    """SQL for the number in `text`, null where it is none."""
    return f"point_number({text})" if mark == "." else f"comma_number({text})"


def plain_number_sql(text: str, mark: str, is_whole: bool) -> str:
    """As `number_sql`, several times quicker, for bare digits only. DuckDB's cast would also take 1_0 and +-1."""
    is_plain = f"{text} >= '-' and not contains({text}, '_')"
    if mark == ",":
        is_plain += f" and not contains({text}, '.')"
        text = text if is_whole else f"replace({text}, ',', '.')"
    return f"case when {is_plain} then try_cast({text} as double) end"


def ledger_text(text: str) -> str:
    """SQL that respells an accountant's amounts: `$ -` is zero, a credit is negative and a debit positive."""
    zero = rf"^(?:({_CURRENCY}){_SPACE}*[-–—]|[-–—]{_SPACE}*({_CURRENCY}))$"
    for pattern, plain in ((zero, r"\1\2 0"), (CREDIT, r"\1-"), (DEBIT, r"\1")):
        text = f"regexp_replace({text}, {literal(pattern)}, '{plain}')"
    return text


class AmbiguousNumbersError(Exception):
    """A column that can be read in two ways. The message names the setting that settles it."""


@dataclass(frozen=True)
class NumberEvidence:
    """What one column's values say of their decimal mark."""

    points: int
    commas: int
    others: int
    ambiguous: str | None
    currencies: list[str]
    filled: int

    @staticmethod
    def sql(text: str, mark: str) -> str:
        """`mark` is the column that holds `decimal_mark(text)`."""
        counts = ", ".join(f"count(nullif({mark} = '{kind}', false))" for kind in (".", ",", "neither"))
        symbol = f"case when {mark} is distinct from 'neither' then currency({text}) end"
        # Two currencies are enough to refuse.
        ambiguous = f"min(case when {mark} = 'either' then {text} end)"
        return f"row({counts}, {ambiguous}, min({symbol}), max({symbol}), count({text}))"

    @classmethod
    def from_row(cls, row: tuple[Any, ...]) -> "NumberEvidence":
        points, commas, others, ambiguous, *symbols, filled = row
        return cls(points, commas, others, ambiguous, sorted(set(filter(None, symbols))), filled)

    @property
    def mark(self) -> str | None:
        """The mark that most values show. Any that show the other are refused at their own line."""
        if not self.points and not self.commas:
            return None
        return "." if self.points >= self.commas else ","

    @property
    def is_open(self) -> bool:
        """Some value depends on the mark, and none shows it."""
        return self.ambiguous is not None and self.mark is None

    def helped_by(self, whole_column: "NumberEvidence") -> "NumberEvidence":
        """With the mark that the rows which were not picked agree on, if these show none."""
        if self.mark or (whole_column.points and whole_column.commas):
            return self
        return replace(self, points=whole_column.points, commas=whole_column.commas)


def likely_decimal(delimiter: str | None, siblings: set[str]) -> str:
    """A file that is not split by semicolons or the like has decimal points, unless it shows decimal commas."""
    return "." if delimiter in (",", None) and "," not in siblings else ""


def settle_mark(evidence: NumberEvidence, siblings: set[str], likely_decimal: str, setting: str | None) -> str:
    """A column's decimal mark.

    A value such as `1.234` has three decimals only if its separator is among `likely_decimal`, and
    thousands only if the file's other columns (`siblings`) all use the other mark.
    """
    if len(evidence.currencies) > 1:
        raise AmbiguousNumbersError(
            f"the amounts are in several currencies ({', '.join(evidence.currencies)}). "
            "Convert them to one, or make a portfolio for each."
        )
    if setting or evidence.mark or evidence.ambiguous is None:
        return setting or evidence.mark or "."
    separator, other = (",", ".") if "," in evidence.ambiguous else (".", ",")
    if separator in likely_decimal:
        return separator
    if siblings == {other}:
        return other
    raise AmbiguousNumbersError(
        f"{shown(evidence.ambiguous)} could have decimals or thousands, and no other number in the "
        'column settles it. Set `decimal: "."` or `decimal: ","` in lgd.yml.'
    )
