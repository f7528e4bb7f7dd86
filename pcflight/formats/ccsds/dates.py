"""The dates of CCSDS messages."""

import calendar
import datetime
import re
from typing import NamedTuple

from pcflight.errors import InputError, quoted
from pcflight.formats.text import PLAIN_SIGNS, unquote

_DAY_S = 86400.0
_LAST_MINUTE = 1439  # of a day; it holds any leap second
_ORDINAL_TO_JULIAN = 1721424.5  # the Julian date of day 0 in Python's calendar
_DATE = re.compile(
    r"(?P<year>\d{4})-(?:(?P<month>\d\d?)-(?P<day>\d\d?)|(?P<ordinal>\d{3}))"
    r"[T ](?P<hour>\d\d?):(?P<minute>\d\d):(?P<second>\d\d(?:\.\d*+)?) ?(?:Z|UTC|\+00:?00)?",
    re.ASCII | re.IGNORECASE,
)


class Date(NamedTuple):
    """An instant in a message's own time system. A leap second takes `seconds` past 86400."""

    day: datetime.date
    seconds: float

    def seconds_since(self, other: "Date") -> float:
        """The difference, counting every day between the two as 86400 s."""
        return (self.day - other.day).days * _DAY_S + (self.seconds - other.seconds)

    def plus(self, seconds: float) -> "Date":
        """So much later, likewise. Raises `OverflowError` outside the years 1 to 9999."""
        days, rest = divmod(self.seconds + seconds, _DAY_S)
        return Date(self.day + datetime.timedelta(days), rest)

    def julian(self) -> tuple[float, float]:
        """The Julian date in two parts, as ERFA takes it."""
        return self.day.toordinal() + _ORDINAL_TO_JULIAN, self.seconds / _DAY_S

    def __str__(self) -> str:
        minutes = min(int(self.seconds // 60), _LAST_MINUTE)
        # Rounding to microseconds must not carry 59.9999996 up to 60.
        second = min(self.seconds - 60 * minutes, int(self.seconds - 60 * minutes) + 0.999999)
        return f"{self.day.isoformat()}T{minutes // 60:02}:{minutes % 60:02}:{second:09.6f}"


def parse_date(text: str, field: str) -> Date:
    """A date in calendar form, 2026-03-01T12:00:00.5, or day-of-year form, 2026-060T12:00:00.5."""
    match = _DATE.fullmatch(unquote(text.translate(PLAIN_SIGNS)))
    if match is None:
        raise InputError(
            f"{field}: {quoted(text)} is not a CCSDS date; write it like 2026-03-01T12:00:00.5 "
            "or 2026-060T12:00:00.5, with no time zone"
        )
    hour, minute, second = int(match["hour"]), int(match["minute"]), float(match["second"])
    day = _day(match)
    if day is None or hour > 23 or minute > 59 or second >= 60 + ((hour, minute) == (23, 59)):
        raise InputError(f"{field}: {quoted(text)} is not a date that exists")
    return Date(day, 3600 * hour + 60 * minute + second)


def _day(match: re.Match[str]) -> datetime.date | None:
    year = int(match["year"])
    try:
        if match["ordinal"] is None:
            return datetime.date(year, int(match["month"]), int(match["day"]))
        if 1 <= int(match["ordinal"]) <= 365 + calendar.isleap(year):
            return datetime.date(year, 1, 1) + datetime.timedelta(int(match["ordinal"]) - 1)
    except ValueError:
        pass
    return None
