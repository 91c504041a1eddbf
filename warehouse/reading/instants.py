"""SQL for the local day of a time that has a zone.

Midnight on 1 June in Madrid is 31 May in UTC, and neither Parquet nor a database keeps the zone that was meant.
"""

from warehouse.core.dates import TIME_OF_DAY
from warehouse.database.sql import literal

UNKNOWN_ZONE = " (zone unknown)"
ZONE_REMEDY = "has a month that depends on the time zone. Set `time_zone` in lgd.yml, such as Europe/Madrid or UTC."

_OFFSET = r"(?i)(:\d\d(?:\.\d+)?) ?(Z|UTC|[-+]\d\d(?::?\d\d)?)$"


def local_time(instant: str, written: str, zone: str | None) -> str:
    """The clock's time in `zone`, or without one the time as `written`.

    That is null where another zone's clock shows the first or last second of another month.
    """
    if zone:
        return f"timezone({literal(zone)}, {instant})"
    utc, second = f"make_timestamp(epoch_us({instant}))", f"floor(epoch({instant}))"
    # Zones run from 12 hours behind UTC to 14 ahead, in quarters of an hour.
    turn = f"date_trunc('month', {utc} + interval 14 hour + interval 1 second)"
    meant = f"case when {second} % 900 = 0 then {turn} when ({second} + 1) % 900 = 0 then {turn} - interval 1 month end"
    is_in_doubt = (
        f"{turn} >= {utc} - interval 12 hour and {meant} <> date_trunc('month', {written}) "
        f"and (floor(epoch({written})) + 1) % 86400 not in (0, 1)"
    )
    return f"case when {is_in_doubt} then null else {written} end"


def without_time(text: str, zone: str | None) -> str:
    """The text of a date less any time of day. One whose month is in doubt ends in `UNKNOWN_ZONE`, and is no date."""
    trimmed = f"trim({text})"
    written = f"try_cast(regexp_replace({trimmed}, {literal(_OFFSET)}, '\\1') as timestamp)"
    joined = f"regexp_replace({trimmed}, {literal(_OFFSET)}, '\\1\\2')"
    instant = f"try_cast(regexp_replace({joined}, '(?i)(Z|UTC)$', '+00') as timestamptz)"
    # Parsing is slow, so it is kept for times that may fall in another month: those of a month's first and last days,
    # and without a zone not its usual midnight. A placeholder, such as the last second of 9999, stays as it is spelled.
    tests = [rf"regexp_matches({trimmed}, '^(19[1-9]|20\d)\d-\d\d-(01|2[89]|3)')"]
    tests += [] if zone else [f"not regexp_matches({trimmed}, '[T ](00:00:00|23:59:59)')"]
    tests += [f"regexp_matches({trimmed}, {literal(_OFFSET)})"]
    is_zoned = f"case when {' and '.join(tests)} then {instant} is not null end"
    day = f"coalesce(strftime({local_time(instant, written, zone)}, '%Y-%m-%d'), {trimmed} || '{UNKNOWN_ZONE}')"
    return (
        f"case when not contains({text}, ':') then {text} when {is_zoned} then {day} "
        f"else regexp_replace({trimmed}, {literal(TIME_OF_DAY)}, '') end"
    )
