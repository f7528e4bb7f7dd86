"""One CCSDS Orbit Parameter Message (CCSDS 502.0-B), in SI units and its own frames."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcflight import limits
from pcflight.errors import InputError, quoted
from pcflight.formats.ccsds.dates import Date
from pcflight.formats.ccsds.entries import AXES, COMMENT, Block, Entry, check_centre
from pcflight.formats.ccsds.message import parse_message
from pcflight.formats.covariance import check_covariance
from pcflight.formats.fields import Number, Text, nearest
from pcflight.formats.file_limits import MAX_OPM_FILE_BYTES, MIB
from pcflight.formats.scenario.keys import MOST_TABLES
from pcflight.formats.text import ccsds_kind
from pcflight.scenario import Array

_VERSION = "CCSDS_OPM_VERS"
_COVARIANCE = {f"C{AXES[i]}_{AXES[j]}": (i, j) for i in range(6) for j in range(i + 1)}
_COEFFICIENT = Number(0, limits.LARGEST_DRAG_COEFFICIENT)
_DELTA_V = ("MAN_DV_1", "MAN_DV_2", "MAN_DV_3")
_BURN_KEYS = ("MAN_EPOCH_IGNITION", "MAN_DURATION", "MAN_DELTA_MASS", "MAN_REF_FRAME", *_DELTA_V)
_DRAG_KEYS = ("DRAG_COEFF", "DRAG_AREA", "MASS")
_RADIATION_KEYS = ("SOLAR_RAD_COEFF", "SOLAR_RAD_AREA", "MASS")
_KEYS = frozenset(
    (
        *(_VERSION, "CLASSIFICATION", "CREATION_DATE", "ORIGINATOR", "MESSAGE_ID"),
        *("OBJECT_NAME", "OBJECT_ID", "CENTER_NAME", "REF_FRAME", "REF_FRAME_EPOCH"),
        *("TIME_SYSTEM", "EPOCH", *AXES, "COV_REF_FRAME", *_COVARIANCE, *_BURN_KEYS),
        *("SEMI_MAJOR_AXIS", "ECCENTRICITY", "INCLINATION", "RA_OF_ASC_NODE"),
        *("ARG_OF_PERICENTER", "TRUE_ANOMALY", "MEAN_ANOMALY", "GM"),
        *(*_RADIATION_KEYS, *_DRAG_KEYS),
    )
)


class Burn(NamedTuple):
    line: int
    ignition: Date
    duration_s: float
    frame: str
    delta_v_m_s: Array


class Opm(NamedTuple):
    file: str
    name: str
    object_id: str
    epoch: Date
    time_system: str
    frame: str
    frame_epoch: Date | None
    state: Array
    covariance_frame: str
    covariance: Array
    drag_area_to_mass_m2_kg: float | None
    radiation_area_to_mass_m2_kg: float | InputError
    """An error is kept for later, so that it stops only an assessment with radiation."""
    burns: Sequence[Burn]


class _Block(Block):
    def si(
        self,
        key: str,
        unit: str,
        low: float = -limits.LARGEST_STATE,
        high: float = limits.LARGEST_STATE,
    ) -> float:
        """A value in SI. `unit` is the standard's; a label in metres in place of km is obeyed."""
        entry = self[key]
        label = entry.label or unit
        if label not in (unit, unit.replace("km", "m")):
            raise InputError(f"{entry.field}: the unit is {quoted(label)}; give it in {unit}")
        scale = 1e6 if label.startswith("km**2") else 1e3 if label.startswith("km") else 1.0
        return Number(low / scale, high / scale).read(entry.number(), entry.field) * scale


def parse_opms(text: str, file: str) -> list[Opm]:
    """The messages of one file: usually one, but several may follow each other."""
    if len(text) > MAX_OPM_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_OPM_FILE_BYTES // MIB} MiB")
    if (kind := ccsds_kind(text)) not in ("OPM", None):
        raise InputError(f"is a CCSDS {kind}, not an OPM")
    entries = [entry for entry in parse_message(text) if entry.key != COMMENT]
    starts = [index for index, entry in enumerate(entries) if entry.key == _VERSION]
    if starts[:1] != [0]:
        raise InputError(f"is not an OPM: it does not start with {_VERSION}")
    ends = [*starts[1:], len(entries)]
    return [_message(entries[start:end], file) for start, end in zip(starts, ends, strict=True)]


def _message(entries: Sequence[Entry], file: str) -> Opm:
    keys, burns = _blocks(entries)
    if not 1 <= keys[_VERSION].number() < 4:
        raise InputError(f"{keys[_VERSION].field}: only versions 1 to 3 are read")
    check_centre(keys["CENTER_NAME"])
    return Opm(
        file=file,
        name=Text().read(keys["OBJECT_NAME"].value, keys["OBJECT_NAME"].field),
        object_id=keys["OBJECT_ID"].value if "OBJECT_ID" in keys else "",
        epoch=keys["EPOCH"].date(),
        time_system=keys.word("TIME_SYSTEM"),
        frame=keys.word("REF_FRAME"),
        frame_epoch=keys["REF_FRAME_EPOCH"].date() if "REF_FRAME_EPOCH" in keys else None,
        state=np.array([keys.si(key, "km/s" if "DOT" in key else "km") for key in AXES]),
        covariance_frame=keys.word("COV_REF_FRAME" if "COV_REF_FRAME" in keys else "REF_FRAME"),
        covariance=_covariance(keys),
        drag_area_to_mass_m2_kg=_area_to_mass(keys, *_DRAG_KEYS),
        radiation_area_to_mass_m2_kg=_radiation(keys),
        burns=[_burn(burn) for burn in burns],
    )


def _blocks(entries: Sequence[Entry]) -> tuple[_Block, list[_Block]]:
    keys = _Block()
    burns: list[_Block] = []
    for entry in _known(entries):
        if entry.key not in _BURN_KEYS:
            keys.add(entry)
            continue
        if not burns or (entry.key == _BURN_KEYS[0] and entry.key in burns[-1]):
            burns.append(_Block(f"the manoeuvre on line {entry.line}: "))
        burns[-1].add(entry)
    if len(burns) > MOST_TABLES["maneuvers"]:
        raise InputError(f"has more manoeuvres than the limit of {MOST_TABLES['maneuvers']:,}")
    return keys, burns


def _known(entries: Sequence[Entry]) -> Iterator[Entry]:
    for entry in entries:
        if not entry.value or entry.key.startswith("USER_DEFINED_"):
            continue
        if entry.key not in _KEYS:
            near = nearest(entry.key, sorted(_KEYS))
            hint = f"did you mean {near}?" if near else "an OPM has no such keyword"
            raise InputError(f"line {entry.line}: unknown keyword {quoted(entry.key)}; {hint}")
        yield entry


def _covariance(keys: _Block) -> Array:
    if not any(key in keys for key in _COVARIANCE):
        raise InputError("has no covariance (CX_X to CZ_DOT_Z_DOT), and a probability needs one")
    covariance = np.zeros((6, 6))
    for key, (i, j) in _COVARIANCE.items():
        unit = ("km**2", "km**2/s", "km**2/s**2")[key.count("DOT")]
        low = 0 if i == j else -limits.LARGEST_VARIANCE
        covariance[i, j] = covariance[j, i] = keys.si(key, unit, low, limits.LARGEST_VARIANCE)
    check_covariance(covariance, "CX_X to CZ_DOT_Z_DOT")
    return covariance


def _area_to_mass(keys: _Block, coefficient: str, area: str, mass: str) -> float | None:
    if not all(key in keys for key in (coefficient, area, mass)) or keys[mass].number() == 0:
        return None
    factor = _COEFFICIENT.read(keys[coefficient].number(), keys[coefficient].field)
    return factor * keys.si(area, "m**2", 0) / keys.si(mass, "kg", limits.LEAST_MASS_KG)


def _radiation(keys: _Block) -> float | InputError:
    try:
        value = _area_to_mass(keys, *_RADIATION_KEYS)
    except InputError as error:
        return error
    if value is None:
        return InputError("radiation needs MASS, SOLAR_RAD_AREA and SOLAR_RAD_COEFF")
    return value


def _burn(keys: _Block) -> Burn:
    return Burn(
        line=keys["MAN_EPOCH_IGNITION"].line,
        ignition=keys["MAN_EPOCH_IGNITION"].date(),
        duration_s=keys.si("MAN_DURATION", "s", 0),
        frame=keys.word("MAN_REF_FRAME"),
        delta_v_m_s=np.array(
            [
                keys.si(key, "km/s", -limits.LARGEST_BURN_M_S, limits.LARGEST_BURN_M_S)
                for key in _DELTA_V
            ]
        ),
    )
