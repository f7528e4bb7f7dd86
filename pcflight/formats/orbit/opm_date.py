"""An OPM's epoch in UTC, and the equator and equinox of that date, in which the Sun is placed."""

from datetime import datetime, time, timedelta

import numpy as np

from pcflight.epoch import as_epoch
from pcflight.errors import InputError, quoted
from pcflight.formats.ccsds.dates import Date
from pcflight.formats.ccsds.frames import CELESTIAL, is_earth_fixed
from pcflight.formats.orbit.opm import Opm
from pcflight.scenario import Array

# As since 2017. Each leap second that this misses turns an Earth-fixed frame by 0.004°, and moves
# the Sun by far less.
_AHEAD_OF_UTC_S = {"UTC": 0.0, "UT1": 0.0, "GPS": 18.0, "TAI": 37.0, "TT": 69.184, "TDB": 69.184}


def epoch_in_utc(message: Opm) -> datetime:
    midnight = datetime.combine(message.epoch.day, time())
    as_epoch("EPOCH", midnight)  # a date near year 1 or 9999 would overflow below
    return as_epoch("EPOCH", midnight + timedelta(seconds=_utc(message, message.epoch).seconds))


def to_axes_of_date(message: Opm) -> Array:
    """The rotation from the axes of `inertial_state` to the true equator and equinox of EPOCH.

    UTC serves for UT1 and TT, and the pole is taken as fixed: the errors turn all modules alike.
    """
    import erfa  # type: ignore[import-untyped,unused-ignore]

    date = _utc(message, message.epoch).julian()
    if is_earth_fixed(message.frame):
        return np.array(erfa.rz(-erfa.gst06a(*date, *date), np.eye(3)))
    frame_date = _utc(message, message.frame_epoch or message.epoch).julian()
    if message.frame in CELESTIAL:
        from_celestial = np.eye(3)
    elif message.frame == "MOD":
        from_celestial = erfa.pmat06(*frame_date)
    elif message.frame == "TEME":
        from_celestial = erfa.rz(erfa.ee06a(*frame_date), erfa.pnm06a(*frame_date))
    else:
        from_celestial = erfa.pnm06a(*frame_date)
    return np.array(erfa.pnm06a(*date) @ from_celestial.T)


def _utc(message: Opm, date: Date) -> Date:
    if message.time_system not in _AHEAD_OF_UTC_S:
        raise InputError(
            f"TIME_SYSTEM: is {quoted(message.time_system)}, and radiation needs the date; give "
            f"one of {', '.join(_AHEAD_OF_UTC_S)}"
        )
    return Date(date.day, date.seconds - _AHEAD_OF_UTC_S[message.time_system])
