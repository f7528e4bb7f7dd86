"""The syntax that CCSDS navigation messages share: KVN, XML and dates."""

import calendar
import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

from pcflight.errors import InputError
from pcflight.formats.text import PLAIN_SIGNS, parse_number, quoted, unquote

COMMENT = "COMMENT"
MAX_MESSAGE_BYTES = 2**20
AXES = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")

_COMMENT = re.compile(r"COMMENT\b\s*(.*)", re.IGNORECASE)
_KEY = re.compile(r"[A-Za-z]\w*", re.ASCII)
# Brackets are a unit only after a number, since names have them too. Real messages cut them off.
_WITH_UNIT = re.compile(r"""([-+\d.,\s"'eEdD]*+|[-+]?(?i:nan|inf))\s*+\[([^\]]*+)\]?""")
# Terms of a covariance or of a burn, which are what a message ends with.
_TERM = re.compile(r"C[RTNXYZ](?:_?DOT)?_[RTNXYZ](?:_?DOT)?|MAN_DV_\d")
_DATE = re.compile(
    r"(?P<year>\d{4})-(?:(?P<month>\d\d?)-(?P<day>\d\d?)|(?P<ordinal>\d{3}))"
    r"[T ](?P<hour>\d\d?):(?P<minute>\d\d):(?P<second>\d\d(?:\.\d*+)?) ?(?:Z|UTC|\+00:?00)?",
    re.ASCII | re.IGNORECASE,
)


class Entry(NamedTuple):
    """One keyword of a message. `key` is in upper case; a comment's key is "COMMENT"."""

    key: str
    value: str
    unit: str | None
    line: int

    @property
    def field(self) -> str:
        """How an error names this entry."""
        return f"line {self.line}: {self.key}"

    @property
    def label(self) -> str:
        """The unit in the standard's spelling, or "" if there is none."""
        label = (self.unit or "").lower().replace(" ", "").replace("sec", "s")
        return re.sub(r"(?<=[ms])(?:\^?2|²)", "**2", label)

    def number(self, *, finite: bool = True) -> float:
        return parse_number(self.value, self.field, finite=finite)

    def date(self) -> "Date":
        return parse_date(self.value, self.field)


class Block(dict[str, Entry]):
    """The keywords of one part of a message. `place` starts the error for a missing one."""

    def __init__(self, place: str = "") -> None:
        self.place = place

    def __missing__(self, key: str) -> Entry:
        raise InputError(f"{self.place}{key}: is missing or empty")

    def add(self, entry: Entry) -> None:
        if entry.key in self:
            raise InputError(f"{entry.field}: is given twice, first on line {self[entry.key].line}")
        self[entry.key] = entry

    def word(self, key: str) -> str:
        return self[key].value.upper()


class Date(NamedTuple):
    """An instant in a message's own time system. A leap second takes `seconds` past 86400."""

    day: datetime.date
    seconds: float

    def seconds_since(self, other: "Date") -> float:
        """The difference, counting every day between the two as 86400 s."""
        return (self.day - other.day).days * 86400.0 + (self.seconds - other.seconds)

    def julian(self) -> tuple[float, float]:
        """The Julian date in two parts, as ERFA takes it."""
        return self.day.toordinal() + 1721424.5, self.seconds / 86400.0

    def __str__(self) -> str:
        minutes = min(int(self.seconds // 60), 1439)
        second = min(self.seconds - 60 * minutes, int(self.seconds - 60 * minutes) + 0.999999)
        return f"{self.day.isoformat()}T{minutes // 60:02}:{minutes % 60:02}:{second:09.6f}"


def parse_message(text: str, first_line: int = 1) -> list[Entry]:
    """The keywords and comments of a KVN or XML message, in order.

    XML gives the entries of the same message in KVN, its CCSDS_..._VERS included.
    """
    if text.lstrip().startswith("<"):
        from pcflight.formats.ccsds_xml import parse_xml

        return parse_xml(text, first_line)
    entries = list(_parse_kvn(text, first_line))
    _check_ending(entries, text.rpartition("\n")[2])
    return entries


def check_centre(entry: Entry) -> None:
    if entry.value.upper() != "EARTH":
        raise InputError(f"{entry.field}: is {quoted(entry.value)}; only EARTH is supported")


def split_unit(text: str) -> tuple[str, str | None]:
    """ "7.5 [km/s]" as its value and its unit. Also serves for values inside comments."""
    plain = text.translate(PLAIN_SIGNS).strip()
    match = _WITH_UNIT.fullmatch(plain) or _WITH_UNIT.fullmatch(unquote(plain))
    if match is None:
        return unquote(text), None
    return unquote(match[1]), match[2].strip() or None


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


def _check_ending(entries: list[Entry], last_line: str) -> None:
    """A number that has lost its last digits is still a number; only its lost unit tells."""
    if len(entries) < 2 or not last_line.strip() or "[" in last_line:
        return
    before, last = entries[-2:]
    if before.unit and _TERM.fullmatch(last.key) and not last_line[-1].isspace():
        raise InputError(
            f"{last.field}: the message stops at {quoted(last.value)}, with no unit and no line "
            "break; is it cut short? If it is whole, add either"
        )


def _parse_kvn(text: str, first_line: int) -> Iterator[Entry]:
    for number, raw in enumerate(text.split("\n"), first_line):
        line = raw.strip().lstrip("\ufeff")
        if not line:
            continue
        if comment := _COMMENT.fullmatch(line):
            yield Entry(COMMENT, comment[1], None, number)
            continue
        key, equals, value = line.partition("=")
        if not equals or not _KEY.fullmatch(key.strip()):
            raise InputError(f"line {number}: {quoted(line)} is neither KEY = value nor a COMMENT")
        yield Entry(key.strip().upper(), *split_unit(value), number)
