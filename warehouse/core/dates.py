"""Read a whole column of dates, settling day-or-month order once for all of it."""

import re
from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from warehouse.core.names import plain_name
from warehouse.errors import shown

_MONTH_NAMES = (
    "january enero janeiro",
    "february febrero fevereiro",
    "march marzo marco",
    "april abril",
    "may mayo maio",
    "june junio junho",
    "july julio julho",
    "august agosto",
    "september septiembre setiembre setembro sept",
    "october octubre outubro",
    "november noviembre novembro",
    "december diciembre dezembro",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th"}
# Written so that Python and DuckDB read it alike.
TIME_OF_DAY = r"(?i)[T ,:]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]\.? ?m\.?)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)?$"
_THREE_PARTS = re.compile(r"(\d{1,2})([-/. ])(\d{1,2})\2(\d{4}|\d\d)")
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_WORD = r"(?:quarter|qtr|trimestre|trim|tri|q|t)\.?"
_NUMBER = r"0?(?P<q>[1-4]|iv|i{1,3})"
_NAMED = rf"(?:{_WORD}[- ]?{_NUMBER}|{_NUMBER.replace('<q>', '<q2>')}\.?(?:[º°ªo]|er|[dt]o|st|nd|rd|th)?[- ]?{_WORD})"
_QUARTERS = (
    re.compile(rf"(?P<y>\d{{4}})[-/:._ ]*{_NAMED}"),
    re.compile(rf"{_NAMED}[-/.,' ]*(?:de |of )?(?P<y>\d{{4}}|\d\d)"),
    re.compile(rf"y?(?P<y>\d\d)[-/: ]?{_NAMED}"),
)
_DAY_NUMBER = re.compile(r"([1-6]\d{4})(?:[.,]\d+)?")
_COMMON_FORMATS = (
    "%Y-%m-%d %Y/%m/%d %Y%m%d %Y-%m %Y%m %m/%Y %d/%m/%Y %m/%d/%Y %d.%m.%Y %m.%d.%Y %d-%m-%Y %m-%d-%Y %d%b%Y"
)
_EPOCHS = {"excel": date(1899, 12, 30), "excel_1904": date(1904, 1, 1), "sas": date(1960, 1, 1)}
# Read from the wrong epoch, a date is 60 years out. The last leaves room for maturities.
_PLAUSIBLE_YEARS = range(1970, 2065)


class AmbiguousDatesError(Exception):
    """A column that can be read in two ways. The message names the setting that settles it."""


class UnknownOrderError(AmbiguousDatesError):
    pass


def _unknown_order(value: str) -> UnknownOrderError:
    return UnknownOrderError(
        f"{shown(value)} could be day first or month first, and no other date in the column settles "
        "it. Set `date_order: dmy` or `date_order: mdy` in lgd.yml (`ymd` if the year is first)."
    )


def read_dates(
    values: Collection[str],
    order: str | None,
    *,
    epoch: str | None = None,
    usual_epoch: str = "excel",
    is_periodic: bool = False,
    allow_periods: bool = False,
) -> dict[str, date]:
    """Each value that is a date, with that date.

    Day numbers count from `epoch`, or else from the file's `usual_epoch` if that makes sense of them.
    `is_periodic` says that the column steps through months, as a panel or a macro series does.
    `allow_periods` also takes quarters and years, as their first day.
    """
    bare = {value: re.sub(TIME_OF_DAY, "", value.strip()) for value in values}
    inferred = order or _infer_order(sorted(set(bare.values())), is_periodic)
    dates = {value: parse_date(text, inferred, allow_periods) for value, text in bare.items()}
    origin = usual_epoch if epoch is None or (epoch, usual_epoch) == ("excel", "excel_1904") else epoch
    if epoch or origin == "sas":
        numbers = [value for value in values if not (allow_periods and period_months(value))]
    else:
        numbers = [value for value, day in dates.items() if day and _DAY_NUMBER.fullmatch(bare[value])]
    counted = {value: day for value in numbers if (day := _counted_day(bare[value], origin))}
    if run_together := _run_together_dates(bare, {**dates, **counted}, order, bool(epoch), is_history=allow_periods):
        dates, counted = dates | run_together, {}
    if counted and epoch in (None, "sas"):
        _check_epoch(counted, origin, is_history=allow_periods)
    return {value: day for value, day in (dates | counted).items() if day}


def shown_order(values: Collection[str]) -> str | None:
    """The order of day and month, if some of these dates show it and none shows the other."""
    matches = [found for value in values if (found := _THREE_PARTS.fullmatch(re.sub(TIME_OF_DAY, "", value.strip())))]
    if any(found[2] == "-" and len(found[4]) == 2 for found in matches):
        return None
    orders = [order for order, count in _votes(matches).items() if count]
    return orders[0] if len(orders) == 1 else None


def could_be_run_together(text: str) -> bool:
    """Whether it is a date such as 940315 or 15031994, in some order."""
    return len(text) >= 6 and any(_run_together(text, order) for order in ("ymd", "dmy", "mdy"))


def _run_together(text: str, order: str) -> date | None:
    """A date with no separators, whose leading zeros a spreadsheet may have dropped."""
    found = re.fullmatch(r"(\d{3,8})(?:\.0)?", text)
    if not found or (len(found[1]) > 6 and order == "ymd"):
        return None
    digits = found[1].zfill(6 if len(found[1]) <= 6 else 8)
    return parse_date(f"{digits[:2]}/{digits[2:4]}/{digits[4:]}", order)


def _run_together_dates(
    bare: dict[str, str], usual: dict[str, date | None], order: str | None, has_epoch: bool, is_history: bool
) -> dict[str, date | None]:
    """How the column's bare numbers read in `order`, if that fits them better than the `usual` reading does.

    200112 is a year and month too, and 50315 a day number. A slip in a column of those must not turn all of it.
    """
    numbers = {value: text for value, text in bare.items() if re.fullmatch(r"\d{3,8}(\.0)?", text)}
    if order is None:
        unread = sorted(text for value, text in numbers.items() if not usual[value] and could_be_run_together(text))
        if len(unread) > len(bare) / 2:
            raise AmbiguousDatesError(
                f"{shown(unread[0])} may be a date with no separators. "
                "If so, set `date_order` in lgd.yml to `ymd`, `dmy` or `mdy`."
            )
        return {}
    dates = {value: _run_together(text, order) for value, text in numbers.items()}
    fits = {value for value, day in dates.items() if day}
    fits_usual = {value for value in numbers if (day := usual[value]) and (is_history or day.year >= 1950)}
    both = fits & fits_usual
    # As years and months, these would all be Januaries.
    firsts = {value for value in both if re.fullmatch(r"\d{4}01(\.0)?", numbers[value]) and order == "ymd"}
    if len(fits - both) > len(fits_usual - both) + len(both - firsts) / 2:
        return dates
    are_day_numbers = len(both) > 2 and not has_epoch and all(_DAY_NUMBER.fullmatch(numbers[value]) for value in both)
    if both and both == set(numbers) and order == "ymd" and (firsts == both or are_day_numbers):
        value = min(both)
        raise AmbiguousDatesError(
            f"{shown(value)} is {dates[value]} in the order `ymd`, but could stand for {usual[value]:%Y-%m} too. "
            "For the first, write the years in full; for the second, take `date_order` out of lgd.yml."
        )
    return {}


def common_format(values: Collection[str], order: str | None, is_periodic: bool) -> str | None:
    """The `strptime` format that reads all these values as `read_dates` does, if only one does."""

    def fits(format: str) -> bool:
        return all(
            day.strftime(format).lower() == value.lower() or _is_unpadded(value, day, format)
            for value, day in dates.items()
        )

    try:
        dates = read_dates(values, order, is_periodic=is_periodic)
    except AmbiguousDatesError:
        return None
    if order and any(_run_together(value, order) for value in values):
        return None  # Only the whole column can tell 200112 from a year and month.
    fitting = list(filter(fits, _COMMON_FORMATS.split())) if len(dates) == len(values) else []
    return fitting[0] if len(fitting) == 1 else None


def _is_unpadded(value: str, day: date, format: str) -> bool:
    return "/" in format and value == re.sub(r"\b0", "", day.strftime(format))


def _counted_day(text: str, epoch: str) -> date | None:
    """SAS and Stata count days too, but a date with a time is in seconds in one, and in milliseconds in the other."""
    if epoch != "sas":
        found = _DAY_NUMBER.fullmatch(text)
        return _EPOCHS[epoch] + timedelta(int(found[1])) if found else None
    found = re.fullmatch(r"(-?\d{1,5}|\d{9,10}|\d{12,13})(?:[.,]\d+)?", text)
    if not found:
        return None
    per_day = 86_400_000 if len(found[1]) > 10 else 86_400 if len(found[1]) > 6 else 1
    day = _EPOCHS[epoch] + timedelta(int(found[1]) // per_day)
    return day if 1900 <= day.year < 2200 else None


def _check_epoch(counted: dict[str, date], epoch: str, is_history: bool) -> None:
    """A macro series may start long ago, so it is judged by its end; a book is, by its middle."""
    ordered = sorted(counted, key=counted.__getitem__)
    value = ordered[-1 if is_history else (len(ordered) - 1) // 2]
    year = counted[value].year
    if epoch != "sas" and year < _PLAUSIBLE_YEARS.start:
        sas_year = (_EPOCHS["sas"] + (counted[value] - _EPOCHS[epoch])).year
        raise AmbiguousDatesError(
            f"{shown(value)} is a day in {year} as Excel counts, and in {sas_year} as SAS and Stata do. "
            "Set `date_epoch: sas` or `date_epoch: excel` in lgd.yml."
        )
    if epoch == "sas" and year not in _PLAUSIBLE_YEARS:
        raise AmbiguousDatesError(
            f"{shown(value)} is a day in {year} as SAS and Stata count. If the numbers are Excel's, set "
            "`date_epoch: excel` in lgd.yml; otherwise export the column as dates."
        )


def looks_like_date(text: str, allow_periods: bool = False) -> bool:
    if len(text) > 80 or not re.search(r"\d\d", text) or re.fullmatch(r"-?\d{1,3}([.,]\d{1,3})?", text):
        return False
    bare = re.sub(TIME_OF_DAY, "", text.strip())
    orders = ("dmy", "mdy", "ymd") if _THREE_PARTS.fullmatch(bare) else ("ymd",)
    return len(bare) < 40 and any(parse_date(bare, order, allow_periods) for order in orders)


def month_number(name: str) -> int | None:
    return _MONTHS.get(plain_name(name).rstrip("."))


def _quarter(text: str) -> tuple[int, int] | None:
    """Its year and number."""
    for pattern in _QUARTERS:
        if found := pattern.fullmatch(text):
            number = found["q"] or found["q2"]
            return _year(found["y"]), int(_ROMAN.get(number, number))
    return None


def period_months(text: str) -> int | None:
    """How many months a period spans, where its spelling says so."""
    if re.fullmatch(r"\d{4}", text.strip()):
        return 12
    return 3 if _quarter(text.strip().lower()) else None


def _votes(matches: list[re.Match[str]]) -> dict[str, int]:
    """How many of the dates can be read in only that order."""
    return {
        order: sum(int(found[day]) > 12 and bool(parse_date(found[0], order)) for found in matches)
        for order, day in (("dmy", 1), ("mdy", 3))
    }


def _infer_order(values: list[str], is_periodic: bool) -> str:
    matches = [found for value in values if (found := _THREE_PARTS.fullmatch(value))]
    for found in matches:
        if found[2] == "-" and len(found[4]) == 2 and parse_date(found[0], "ymd"):
            raise _unknown_order(found[0])
    votes = _votes(matches)
    if any(votes.values()):
        # Where the column shows both orders, the minority is refused at its own line.
        return max(votes, key=votes.__getitem__)
    differing = [found for found in matches if int(found[1]) != int(found[3]) and looks_like_date(found[0])]
    if not differing:
        return "dmy"
    if is_periodic:
        for order, day, month in (("dmy", 1, 3), ("mdy", 3, 1)):
            months_of_year = defaultdict(set)
            for found in matches:
                months_of_year[found[4]].add(int(found[month]))
            # Read the other way, a series of months would fall on a few days of one month a year.
            if len({int(found[day]) for found in matches}) == 1 and max(map(len, months_of_year.values())) > 2:
                return order
    raise _unknown_order(differing[0][0])


def parse_date(text: str, order: str, allow_periods: bool = False) -> date | None:
    try:
        day = _parse(text.strip().lower(), order, allow_periods)
    except (ValueError, KeyError, OverflowError):
        return None
    return day if day and (1800 if allow_periods else 1900) <= day.year < 2200 else None


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (1900 if int(digits) >= 50 else 2000)
    return int(digits)


def _parse(text: str, order: str, allow_periods: bool) -> date | None:
    if found := _THREE_PARTS.fullmatch(text):
        first, second, third = found[1], found[3], found[4]
        year, month, day = {
            "dmy": (third, second, first),
            "mdy": (third, first, second),
            "ymd": (first, second, third),
        }[order]
        return date(_year(year), int(month), int(day))
    if found := re.fullmatch(r"(\d{4})(?:[-/.]|-?m)(\d{1,2})(?:[-/.](\d{1,2}))?", text):
        # 2020.1 may be October with its zero lost to a spreadsheet.
        is_number = bool(re.fullmatch(r"\d{4}\.\d", text))
        return None if is_number else date(int(found[1]), int(found[2]), int(found[3] or 1))
    if found := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?(?:\.0)?", text):
        return date(int(found[1]), int(found[2]), int(found[3] or 1))
    if found := re.fullmatch(r"(\d{1,2})[-/.](\d{4})", text):
        return date(int(found[2]), int(found[1]), 1)
    if found := _DAY_NUMBER.fullmatch(text):
        # 12020 is January 2020 with its zero lost far more often than a day in 1932.
        is_month_and_year = 1990 <= int(found[1][1:]) <= 2049 and found[1][0] in "12"
        return None if is_month_and_year else _counted_day(text, "excel")
    if allow_periods and re.fullmatch(r"\d{4}", text):
        return date(int(text), 1, 1)
    if quarter := _quarter(text):
        return date(quarter[0], 3 * quarter[1] - 2, 1) if allow_periods else None
    return _parse_named_month(text)


def _parse_named_month(text: str) -> date | None:
    tokens = [token for token in re.findall(r"[^\W\d_]+|\d+", plain_name(text)) if token not in _FILLERS]
    words = [token for token in tokens if not token.isdigit()]
    numbers = [token for token in tokens if token.isdigit()]
    if len(words) != 1 or len(numbers) not in (1, 2):
        return None
    if len(numbers[0]) == 4:
        numbers.reverse()
    if len(numbers[-1]) not in (2, 4) or len(numbers[0]) > 4:
        return None
    return date(_year(numbers[-1]), _MONTHS[words[0]], int(numbers[0]) if len(numbers) == 2 else 1)
