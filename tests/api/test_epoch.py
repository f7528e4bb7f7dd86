import time
from datetime import UTC, date, datetime, timedelta, timezone

import erfa
import pytest

from pcflight import InputError
from pcflight.epoch import as_epoch, modified_julian_date

NOON = datetime(2027, 3, 3, 12, tzinfo=UTC)


@pytest.mark.parametrize(
    "value",
    [
        "2027-03-03T12:00:00",
        " 2027-03-03t12:00:00.000z ",
        "2027-03-03 12:00 UTC",
        "2027-03-03T13:30:00+01:30",
        "2027-03-02T23:00:00-1300",
        "20270303T120000Z",
        "2027-062T12:00:00",
        datetime(2027, 3, 3, 12),
        datetime(2027, 3, 3, 7, tzinfo=timezone(timedelta(hours=-5))),
    ],
)
def test_each_form_gives_the_same_instant_in_utc(value):
    epoch = as_epoch("epoch", value)
    assert (epoch, epoch.utcoffset()) == (NOON, timedelta(0))


def test_a_time_without_an_offset_is_utc_in_any_local_zone(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "EST5")
        time.tzset()
        epoch = as_epoch("epoch", "2027-03-03T12:00:00")
    time.tzset()
    assert epoch == NOON


@pytest.mark.parametrize("value", ["2017-01-01", date(2017, 1, 1), "2016-12-31T23:59:60"])
def test_a_date_and_the_leap_second_before_it_are_its_midnight(value):
    assert as_epoch("epoch", value) == datetime(2017, 1, 1, tzinfo=UTC)


def test_the_modified_julian_date_is_that_of_erfa():
    assert modified_julian_date(NOON) == erfa.cal2jd(2027, 3, 3)[1] + 0.5


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("03/04/2027", "give a date and time in UTC"),
        ("2027-03-03+01:00", "give a date and time in UTC"),
        ("2027-03-03T12:00:00 CET", "give a date and time in UTC"),
        ("2027-03-03T12.5", "give a date and time in UTC"),
        ("2027-02-29T00:00:00", "does not exist"),
        ("2027-366T00:00:00", "does not exist"),
        ("2027-000T00:00:00", "does not exist"),
        ("9999-12-31T23:59:60", "does not exist"),
        (61467.5, "is of type float"),
        ("1949-12-31T23:59:59", "from 1950-01-01 to 2100-01-01"),
        ("2100-01-01T00:00:00-00:01", "from 1950-01-01 to 2100-01-01"),
        ("0001-01-01T00:00:00+05:00", "from 1950-01-01 to 2100-01-01"),
    ],
)
def test_what_is_no_usable_date_is_named(value, cause):
    with pytest.raises(InputError, match=f"^epoch: .*{cause}"):
        as_epoch("epoch", value)
