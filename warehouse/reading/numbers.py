"""Numbers as people type them, parsed in DuckDB, with the decimal mark settled for a whole column."""

from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.errors import shown
from warehouse.sql import literal

_CURRENCY = r"[A-Z]{0,3}\$|[€£¥₹₩₺]|S/\.?|EUR|USD|GBP|CHF|BRL|PEN|MXN|COP|CLP|ARS|CAD|AUD|JPY|PLN|SEK|DKK|NOK"
_SPACE = r"[\s\x{a0}\x{202f}\x{2009}]"


def _digits(decimal: str, thousands: str) -> str:
    """Unsigned digits. `_` stands for a space or apostrophe between groups; lakhs are groups of two."""
    groups = rf"[1-9]\d{{0,2}}([{thousands}_]\d{{3}})+|[1-9]\d?([{thousands}_]\d\d)+[{thousands}_]\d{{3}}"
    return literal(rf"((\d+|{groups})([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?")


_MACROS = rf"""
create macro trimmed(x) as case when contains(x, ' ') then trim(x) else x end;
create macro tidy(x) as case
    when x = '' then null
    when ascii(x) between 33 and 126 and ascii(right(x, 1)) between 33 and 126 then x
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
    when fits_point(x) then scaled(x, translate(digits(x), ',_', ''))
end;
create macro comma_number(x) as case
    when regexp_full_match(x, '-?\d{{1,18}}(,\d+)?') then cast(replace(x, ',', '.') as double)
    when fits_comma(x) then scaled(x, translate(digits(x), ',._', '.'))
end;
create macro decimal_mark(x) as case
    when x is null or regexp_full_match(x, '-?\d+') then null
    when regexp_full_match(x, '-?\d+\.(\d\d?|\d{{4,}})') then '.'
    when regexp_full_match(x, '-?\d+,(\d\d?|\d{{4,}})') then ','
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

    @staticmethod
    def sql(text: str) -> str:
        mark = f"decimal_mark({text})"
        return (
            f"row(histogram({mark}), min(case when {mark} = 'either' then {text} end), list(distinct currency({text})))"
        )

    @classmethod
    def from_row(cls, row: tuple[Any, ...]) -> "NumberEvidence":
        counts = row[0] or {}
        currencies = sorted(symbol for symbol in row[2] or [] if symbol)
        return cls(counts.get(".", 0), counts.get(",", 0), counts.get("neither", 0), row[1], currencies)

    @property
    def mark(self) -> str | None:
        """The mark that most values show. Any that show the other are refused at their own line."""
        if not self.points and not self.commas:
            return None
        return "." if self.points >= self.commas else ","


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
