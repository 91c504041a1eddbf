"""Tell the totals and remarks below a table from its rows."""

import re
from collections.abc import Iterable

from warehouse.core.dates import looks_like_date
from warehouse.errors import shown
from warehouse.reading.records import Record

_FOOTER_WORD = re.compile(
    r"\W*((grand |sub)?total(es|s)?|sum|suma|source|fuente|fonte|not[ae]s?|generated|generado|exported"
    r"|printed|end|fin|page|\d+ (rows?|records?|filas|registros))(?![\w-])",
    re.IGNORECASE,
)


def is_footer(cells: list[str], width: int) -> bool:
    """A total or a remark. A row with a date beside it, or one cut short, is data and is never dropped."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) == 1 and width > 1 and (" " in filled[0] or not re.search(r"\w", filled[0])):
        return True
    if not _FOOTER_WORD.match(filled[0]):
        return False
    is_dated = any(re.search(r"\d[-/]\d|[A-Za-z]", cell) and looks_like_date(cell) for cell in filled[1:])
    return not (is_dated and len(filled) > 2)


def skipped_notes(title_count: int, footer: Iterable[Record]) -> list[str]:
    notes = [f"Skipped {title_count} title line(s) above the table."] if title_count else []
    return notes + [f"Skipped the footer on line {line}: {shown(' '.join(cells).strip())}." for line, cells in footer]
