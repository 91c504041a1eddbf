"""Find the periods in a table of series: in one column, in two, or as years down and months across."""

import re
from itertools import islice

from warehouse.core.dates import looks_like_date, month_number, parse_date
from warehouse.core.names import plain_name
from warehouse.reading import limits
from warehouse.reading.records import Record

_YEAR = re.compile(r"(1[89]|2[01])\d\d")
_DATE_HEADINGS = re.compile(
    r"(observation_)?date|time|period[oe]?|fecha|data|month|mes|quarter|trimestre|year|ano|anio"
)
_MONTH_HEADINGS = re.compile(r"month(ly)?|mo|mes|mensu?al")
_QUARTER_HEADINGS = re.compile(r"quarter(ly)?|qtr|q|trim(estre|estral)?")
_WORDS_AND_PERIOD = re.compile(
    r"(?=.*[^\W\d_]{3})((?P<before>\D+)[ _])?(?P<period>20\d\d([- ]?[QT][1-4])?)(?(before)|[ _](?P<after>\D+))"
)
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4"}
_WHOLE_YEAR = re.compile(r"m13|q05|s03|a01|annual|anual")


def period_heading(cell: str) -> str | None:
    """The period that a column's heading names, less its remark: `2020 [YR2020]`, `2025 (p)`, `2025f`."""
    text = re.sub(r"(?<=\d)( ?(\[YR\d+\]|\(\w{1,4}\)|\*+)|[pefPEF])$", "", cell.strip())
    is_number = re.fullmatch(r"[\d.,]+", text) and not re.fullmatch(r"\d{4}(\d\d)?|\d\d?\.\d\d?\.\d+", text)
    return text if not is_number and looks_like_date(text, True) else None


def with_blocks_above(records: list[Record]) -> list[Record]:
    """Headings such as `Baseline 2025` and `Adverse 2025` become a row of words over a row of periods."""
    for index, (line, cells) in enumerate(records[: limits.MAX_LINES_ABOVE_HEADER]):
        found = [None if period_heading(cell) else _WORDS_AND_PERIOD.fullmatch(cell.strip()) for cell in cells]
        periods = [parts["period"] for parts in found if parts]
        if 1 < len(set(periods)) < len(periods):
            words = [(parts["before"] or parts["after"] or "") if parts else "" for parts in found]
            header = [parts["period"] if parts else cell for parts, cell in zip(found, cells, strict=True)]
            return [*records[:index], Record(line, words), Record(line, header), *records[index + 1 :]]
    return records


def _head(records: list[Record]) -> list[list[str]]:
    rows = (record.cells for record in records if len(record.cells) > 1)
    return [[cell.strip() for cell in cells] for cells in islice(rows, 2 * limits.MAX_LINES_ABOVE_HEADER)]


def date_column(records: list[Record]) -> tuple[int, int]:
    """Its place, and how many of the first rows have a date there."""
    head = _head(records)
    columns = [
        [cells[place] for cells in head if len(cells) > place] for place in range(max(map(len, head), default=0))
    ]
    dates = [[cell for cell in column if looks_like_date(cell, True)] for column in columns[:60]]
    most = max(map(len, dates), default=0)
    if not most:
        return 0, 0

    def merit(place: int) -> tuple[bool, ...]:
        """Values such as 2008 or 41250 pass for dates too, and so does the stamp of the last update."""
        headings = [plain_name(cell) for cell in columns[place][: columns[place].index(dates[place][0])]]
        varies = len(set(dates[place])) > 1
        is_named = any(map(_DATE_HEADINGS.fullmatch, headings))
        is_spelled = not re.fullmatch(r"[\d.,]+", dates[place][0])
        return (
            place == 0 and varies and is_named,
            "time_period" in headings,
            is_named and (varies or is_spelled),
            varies,
            place == 0 or is_spelled,
        )

    place = max((place for place, found in enumerate(dates) if len(found) >= 0.8 * most), key=merit)
    return place, len(dates[place])


def with_one_period_column(records: list[Record]) -> list[Record]:
    """The rows, with the period in place of the year where another column or a heading has its month or quarter."""
    head = _head(records)
    for place in range(min(60, max(map(len, head), default=0))):
        rows = [cells for cells in head if len(cells) > place and _YEAR.fullmatch(cells[place])]
        if not rows:
            continue
        # A year may be written only beside its first period.
        below = head[head.index(rows[0]) :]
        rows = [cells for cells in below if len(cells) > place and (not cells[place] or _YEAR.fullmatch(cells[place]))]
        if len(rows) < len(below) / 2:
            continue
        header = head[head.index(rows[0]) - 1] if head.index(rows[0]) else []
        # M1 to M4 are measures of money.
        if len(header) > place and sum(bool(_named_part(h)) and not re.fullmatch("[Mm][1-4]", h) for h in header) >= 4:
            return _unstacked(records, place, header)
        for other in sorted(range(len(rows[0])), key=lambda other: (abs(other - place), other < place))[1:]:
            heading = plain_name(header[other]) if len(header) > other else ""
            if _holds_parts([cells[other] for cells in rows if len(cells) > other], heading, other == place + 1):
                is_repeated = len({cells[place] for cells in rows}) < len(rows)
                if is_repeated or heading:
                    return _joined(records, place, other, heading)
    return records


def _named_part(text: str) -> str | None:
    """What follows a year to make a period of it: `-03`, `Q1`, or nothing for the year's own figure."""
    text = text.strip().lower()
    if _WHOLE_YEAR.fullmatch(text):
        return ""
    if found := re.fullmatch(r"m(\d\d?)", text):
        return f"-{found[1]}"
    if month := month_number(text):
        return f"-{month:02d}"
    quarter = parse_date(f"2000 {text}", "ymd", allow_periods=True) if re.search("[qt]", text) else None
    return f"Q{(quarter.month + 2) // 3}" if quarter else None


def _holds_parts(texts: list[str], heading: str, is_next: bool) -> bool:
    if texts and sum(_named_part(text) is not None for text in texts) > 0.8 * len(texts):
        return len(set(texts)) > 1 or heading.startswith("period")
    is_named = (
        _MONTH_HEADINGS.fullmatch(heading) or _QUARTER_HEADINGS.fullmatch(heading) or heading.startswith("period")
    )
    are_small = sum(bool(re.fullmatch(r"0?[1-9]|1[0-2]|I{1,3}|IV", text)) for text in texts) > 0.8 * len(texts)
    return are_small and bool(is_named or (is_next and not heading and len(set(texts)) > 2))


def _joined(records: list[Record], year: int, part: int, heading: str) -> list[Record]:
    numbers = [r.cells[part].strip() for r in records if len(r.cells) > part and r.cells[part].strip().isdecimal()]
    # Under a heading that does not say which, 1 to 4 are quarters if no month follows, unless the row says otherwise.
    are_months = _MONTH_HEADINGS.fullmatch(heading) or any(len(n) < 3 and int(n) > 4 for n in numbers)
    usual = "-" if are_months and not _QUARTER_HEADINGS.fullmatch(heading) else "Q"

    last_year = ""

    def join(cells: list[str]) -> list[str]:
        nonlocal last_year
        if len(cells) <= max(year, part):
            return cells
        text = _ROMAN.get(cells[part].strip(), cells[part].strip())
        period = last_year = cells[year].strip() or (last_year if text else "")
        if _YEAR.fullmatch(period):
            words = {cell.strip().lower() for cell in cells}
            mark = (
                "Q"
                if words & {"quarterly", "trimestral"}
                else "-"
                if words & {"monthly", "mensual", "mensal"}
                else usual
            )
            named = _named_part(text)
            period += (text and mark + text) if named is None else named
        return [period if place == year else cell for place, cell in enumerate(cells) if place != part]

    return [Record(line, join(cells)) for line, cells in records]


def _unstacked(records: list[Record], year: int, header: list[str]) -> list[Record]:
    """A row for each year and a column for each month becomes a row for each month."""
    parts = {place: part for place, cell in enumerate(header) if (part := _named_part(cell))}
    rows = [Record(0, [*header[:year], "period", "value"])]
    for line, cells in records:
        if len(cells) > year and _YEAR.fullmatch(cells[year].strip()):
            rows += [
                Record(line, [*cells[:year], cells[year].strip() + part, cells[place], *cells[len(header) :]])
                for place, part in parts.items()
                if place < len(cells)
            ]
    return rows
