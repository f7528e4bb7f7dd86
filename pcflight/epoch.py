"""The date of time 0, which places the Sun. It is kept as a `datetime` in UTC."""

import re
from datetime import UTC, date, datetime, timedelta

from pcflight import limits
from pcflight.errors import InputError, quoted

_MJD_ZERO = datetime(1858, 11, 17, tzinfo=UTC)
_DAY = timedelta(days=1)
_EARLIEST = _MJD_ZERO + limits.LEAST_EPOCH_MJD * _DAY
_LATEST = _MJD_ZERO + limits.LARGEST_EPOCH_MJD * _DAY
_WANTED = "give a date and time in UTC, like 2027-03-03T12:00:00"
# Python's own parser would take any character for the T, and so an offset for a time of day.
_ISO = re.compile(
    r"(?:(?P<day>\d{4}-\d\d-\d\d|\d{8})|(?P<year>\d{4})-(?P<ordinal>\d{3}))"
    r"(?:(?:T| +)(?P<time>\d\d(?::?\d\d){0,2})(?P<fraction>[.,]\d+)?"
    r" *(?:Z|UTC|GMT|(?P<offset>[+-]\d\d(?::?[0-5]\d)?))?)?",
    re.ASCII | re.IGNORECASE,
)


def as_epoch(field: str, value: object) -> datetime:
    """From ISO 8601 text or a `datetime`. Without an offset it is UTC; a date is its midnight."""
    if isinstance(value, str):
        moment = _parse(field, value)
    elif isinstance(value, datetime):
        moment = value
    elif isinstance(value, date):
        moment = datetime(value.year, value.month, value.day)
    else:
        raise InputError(f"{field}: is of type {type(value).__name__}; {_WANTED}")
    if moment.utcoffset() is None:
        moment = moment.replace(tzinfo=UTC)
    if not _EARLIEST <= moment <= _LATEST:
        raise InputError(
            f"{field}: is {moment.isoformat()}; give a date from {_EARLIEST:%Y-%m-%d} to "
            f"{_LATEST:%Y-%m-%d}",
            "out_of_range",
        )
    return moment.astimezone(UTC)


def modified_julian_date(epoch: datetime) -> float:
    return (epoch - _MJD_ZERO) / _DAY


def _parse(field: str, text: str) -> datetime:
    parts = _ISO.fullmatch(text.strip())
    if parts is None:
        raise InputError(f"{field}: is {quoted(text)}; {_WANTED}")
    time = (parts["time"] or "00").replace(":", "")
    if parts["fraction"] and len(time) < len("hhmmss"):
        raise InputError(f"{field}: is {quoted(text)}; {_WANTED}")
    leap = time.endswith("5960") and len(time) == len("hhmmss")
    time = (time[:4] + "59" if leap else time) + (parts["fraction"] or "")
    try:
        day = parts["day"] or _day_of_year(int(parts["year"]), int(parts["ordinal"]))
        moment = datetime.fromisoformat(f"{day}T{time}{parts['offset'] or ''}")
        return moment + timedelta(seconds=leap)
    except (ValueError, OverflowError):
        raise InputError(f"{field}: is {quoted(text)}, which does not exist; {_WANTED}") from None


def _day_of_year(year: int, ordinal: int) -> date:
    day = date(year, 1, 1) + (ordinal - 1) * _DAY
    if day.year != year:
        raise ValueError
    return day
