"""Freddie Mac's and Fannie Mae's file layouts, and how to tell them from their content.

Column numbers count from 1, as in the agencies' guides.
"""

import re
from dataclasses import dataclass
from itertools import takewhile

from warehouse.errors import LgdError, shown
from warehouse.reading import limits
from warehouse.reading.records import Record
from warehouse.reading.table import Start

_YEAR_MONTH = r"(19|20)\d\d(0[1-9]|1[0-2])(\.0)?"
_MONTH_YEAR = r"(0?[1-9]|1[0-2])(19|20)\d\d(\.0)?"
_SLASHED = r"\d\d?/(\d\d?/)?\d{4}|\d{4}-\d\d(-\d\d)?"
# Loose, so that a badly spelled number is refused at its own column and not as an unknown layout.
_NUMBER = r"[-+\d.,E]*|NULL"


@dataclass(frozen=True)
class Layout:
    format: str
    name: str
    widths: range | tuple[int, ...]
    patterns: dict[int, str]
    tables: dict[str, dict[str, int]]

    def misfits(self, cells: list[str]) -> list[int] | None:
        """The columns that do not look like this layout's, or None for a row of another width."""
        has_trailing_delimiter = len(cells) - 1 in self.widths and not cells[-1].strip()
        if len(cells) not in self.widths and not has_trailing_delimiter:
            return None
        return [n for n, pattern in self.patterns.items() if not re.fullmatch(pattern, cells[n - 1].strip())]


def _run(first: int, names: str) -> dict[str, int]:
    return {name: number for number, name in enumerate(names.split(), first) if name != "_"}


_FANNIE_LOSS = (
    "foreclosure disposition foreclosure_costs repair_costs recovery_costs holding_costs taxes "
    "sale_proceeds insurance_proceeds make_whole_proceeds other_proceeds"
)
_FREDDIE_ORIGINATION = _run(
    1,
    "credit_score first_payment first_time_buyer _ _ insurance_percent units occupancy cltv dti original_amount "
    "ltv original_rate channel _ _ property_state property_type postal_code loan_id purpose term borrowers",
)
_FREDDIE_ORIGINATION_PATTERNS = {1: _NUMBER, 2: _YEAR_MONTH, 4: _YEAR_MONTH, 13: _NUMBER}

LAYOUTS = (
    Layout(
        "freddie_mac",
        "origination, from Release 47",
        (31,),
        # The servicer left this file, and VantageScore took the place of the interest-only flag.
        _FREDDIE_ORIGINATION_PATTERNS | {25: r"[YN]?|NULL", 31: r"\d+(\.0)?"},
        {
            "freddie_origination": _FREDDIE_ORIGINATION
            | _run(25, "super_conforming _ _ relief_refinance _ interest_only")
        },
    ),
    Layout(
        "freddie_mac",
        "origination",
        (26, 27, 31, 32),
        _FREDDIE_ORIGINATION_PATTERNS,
        {
            "freddie_origination": _FREDDIE_ORIGINATION
            | _run(26, "super_conforming _ _ relief_refinance _ interest_only")
        },
    ),
    Layout(
        "freddie_mac",
        "performance",
        (23, 24, 25, 26, 30, 32, 35),
        {1: r"\S+", 2: _YEAR_MONTH, 3: _NUMBER, 4: r"-?\d{0,3}(\.0)?|RA?|XX?|NULL", 11: _NUMBER},
        {
            "freddie_performance": _run(
                1,
                "loan_id period balance status _ _ _ modified zero_balance_code zero_balance_date rate _ _ "
                "insurance_recoveries sale_proceeds other_recoveries expenses legal_costs maintenance_costs "
                "taxes other_costs actual_loss _ _ deferral _ removal_balance accrued_interest",
            )
        },
    ),
    Layout(
        "fannie_mae",
        "single file",
        range(108, limits.MAX_COLUMNS),
        {2: r"\S+", 3: _MONTH_YEAR, 9: _NUMBER, 10: _NUMBER, 12: _NUMBER, 14: _MONTH_YEAR + "|NULL|"},
        {
            "fannie_performance": {"loan_id": 2, "period": 3, "rate": 9, "balance": 12, "forgiven": 64, "deferral": 106}
            | _run(40, "status _ modified _ zero_balance_code _ removal_balance")
            | _run(52, _FANNIE_LOSS),
            "fannie_loans": _run(2, "loan_id period channel _ _ _ original_rate _ original_amount _ _ term origination")
            | _run(
                20,
                "ltv cltv borrowers dti credit_score _ first_time_buyer purpose property_type units occupancy",
            )
            | _run(31, "property_state _ postal_code insurance_percent"),
        },
    ),
    Layout(
        "fannie_mae",
        "acquisition",
        range(25, 108),
        {1: r"\S+", 2: r"[A-Z]?|NULL", 4: _NUMBER, 5: _NUMBER, 7: _SLASHED, 8: _SLASHED},
        {
            "fannie_loans": _run(
                1,
                "loan_id channel _ original_rate original_amount term origination _ ltv cltv borrowers dti "
                "credit_score first_time_buyer purpose property_type units occupancy property_state postal_code "
                "insurance_percent",
            )
        },
    ),
    Layout(
        "fannie_mae",
        "performance",
        range(31, 108),
        {1: r"\S+", 2: _SLASHED, 4: _NUMBER, 5: _NUMBER, 6: _NUMBER, 12: r"[YN]?|NULL"},
        {
            "fannie_performance": _run(1, "loan_id period _ rate balance")
            | _run(11, "status modified zero_balance_code")
            | _run(16, f"{_FANNIE_LOSS} _ forgiven")
        },
    ),
)


@dataclass(frozen=True)
class LayoutFinder:
    format: str

    def first_row(self, head: list[Record], format: str | None = None) -> tuple[int, Layout] | None:
        for index, record in enumerate(head):
            for layout in LAYOUTS:
                if layout.format == (format or self.format) and layout.misfits(record.cells) == []:
                    return index, layout
        return None

    def find_start(self, head: list[Record]) -> Start | None:
        found = self.first_row(head)
        if found is None:
            return None
        index, _ = found
        # A damaged first row must not pass for a header: headers and titles have few numbers.
        above = list(takewhile(lambda record: not _has_numbers(record.cells), head[:index]))
        header, line = (above[-1].cells, above[-1].line) if above else ([], 0)
        return Start(header, line, len(head[index].cells))

    def refusal(self, name: str, head: list[Record]) -> LgdError:
        other = "fannie_mae" if self.format == "freddie_mac" else "freddie_mac"
        if self.first_row(head, other):
            return LgdError(f"{name} has a layout of {other}, not {self.format}. Set `format: {other}` in lgd.yml.")
        line, cells = next((record for record in head if _has_numbers(record.cells)), head[0])
        near = [
            (wrong, layout) for layout in LAYOUTS if layout.format == self.format and (wrong := layout.misfits(cells))
        ]
        near.sort(key=lambda pair: len(pair[0]))
        if near and len(cells) in near[0][1].widths:
            (number, *_), layout = near[0]
            return LgdError(
                f"{name}, line {line}: unknown layout. It has the width of {self.format}'s {layout.name} file, but "
                f"{shown(cells[number - 1])} does not belong in column {number}. Use the file as it was downloaded, "
                "or `format: tables`."
            )
        widths = (
            "26, 27, 31 or 32 columns (origination) or 23 to 26, 30, 32 or 35 (performance)"
            if self.format == "freddie_mac"
            else "108, 110 or 113 columns (single file), 25 (acquisition) or 31 (performance)"
        )
        return LgdError(
            f"{name}, line {line}: unknown layout, with {len(cells)} column(s). A {self.format} file has {widths}, "
            "in the agency's order. Narrow `files` or `member` in lgd.yml to the loan files, or use `format: tables`."
        )


def _has_numbers(cells: list[str]) -> bool:
    numbers = [cell.strip() for cell in cells if re.fullmatch(r"[-\d./]*\d", cell.strip())]
    is_numbered_header = numbers[:4] in (["0", "1", "2", "3"], ["1", "2", "3", "4"]) and len(numbers) == len(cells)
    return len(numbers) > 1 and not is_numbered_header
