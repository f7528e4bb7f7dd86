"""The keywords of a Conjunction Data Message (CCSDS 508.0), and the parts that they fall into."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from pcflight.errors import InputError, quoted
from pcflight.formats.ccsds.entries import AXES, COMMENT, Block, Entry
from pcflight.formats.fields import nearest
from pcflight.formats.text import PLAIN_SIGNS, unquote

VERSION = "CCSDS_CDM_VERS"
_RTN = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
COVARIANCE = {f"C{_RTN[i]}_{_RTN[j]}": (i, j) for i in range(6) for j in range(i + 1)}
DENSITY = (
    "DENSITY_FORECAST_UNCERTAINTY",
    "DCP_SENSITIVITY_VECTOR_POSITION",
    "DCP_SENSITIVITY_VECTOR_VELOCITY",
)
COMMENT_HBR = "COMMENT HBR"
OPERATOR_RADIUS = "COMMENT Operator Hard Body Radius"
EXCLUSION_RADIUS = "COMMENT Exclusion Volume Radius"

# Values that originators put in comments, by their words in upper case.
_IN_COMMENTS = {
    "HBR": COMMENT_HBR,
    "HARD BODY RADIUS": COMMENT_HBR,
    "COMBINED HBR": COMMENT_HBR,
    "COMBINED HARD BODY RADIUS": COMMENT_HBR,
    "OPERATOR HARD BODY RADIUS": OPERATOR_RADIUS,
    "EXCLUSION VOLUME RADIUS": EXCLUSION_RADIUS,
    "DCP DENSITY FORECAST UNCERTAINTY": DENSITY[0],
    "DCP SENSITIVITY VECTOR RTN POS": DENSITY[1],
    "DCP SENSITIVITY VECTOR RTN VEL": DENSITY[2],
}
# The words, a unit in brackets, and the value, as in "Hard Body Radius (m) = 5".
_VALUE_IN_COMMENT = re.compile(r"=?\s*+([\w -]{1,60}+)\s*+(?:[\[(](\w++)[\])]\s*+)?[=:](.*)")
# A misspelling of one of these would change the result.
CREATION_DATE = "CREATION_DATE"
_NEEDED_FIRST = ("TCA",)
_NEEDED = ("OBJECT", "REF_FRAME", "ORBIT_CENTER", "HBR", *AXES, *COVARIANCE, *DENSITY)
_USED = frozenset(
    (
        *(VERSION, "MESSAGE_ID", "MISS_DISTANCE", "COLLISION_PROBABILITY", *_NEEDED_FIRST),
        *("OBJECT_NAME", "OBJECT_DESIGNATOR", "COVARIANCE_METHOD", "CSCALE_FACTOR", *_NEEDED),
    )
)
# The standard's other keywords, by how they start, and the XML elements that may be empty.
_UNUSED = re.compile(
    r"""ORIGINATOR|MESSAGE_FOR|CLASSIFICATION|CONJUNCTION_ID|MAHALANOBIS_DISTANCE
    |RELATIVE_|APPROACH_ANGLE|(START|STOP)_SCREEN_|SCREEN(ING)?_|(SEFI_)?COLLISION_|SEFI_
    |(PREVIOUS|NEXT)_MESSAGE_|CATALOG_NAME|INTERNATIONAL_DESIGNATOR|OBJECT_TYPE|OPERATOR_|OPS_
    |EPHEMERIS_NAME|[AO]DM_MSG_LINK|OBS_|TRACKS_|COVARIANCE_SOURCE|MANEUVERABLE|(ALT_)?COV_
    |(GRAVITY|ATMOSPHERIC)_MODEL|N_BODY_|SOLAR_RAD_|EARTH_TIDES|INTRACK_THRUST|TIME_LASTOB_
    |(RECOMMENDED|ACTUAL)_OD_SPAN|RESIDUALS_ACCEPTED|WEIGHTED_RMS|OD_EPOCH|(MIN|MAX)_MEDIAN_
    |AREA_|MASS|C[DR]_AREA_OVER_MASS|THRUST_ACCELERATION|SEDR|OEB_|RCS|VM_|REFLECTANCE
    |(APO|PERI)APSIS_|INCLINATION|(MIN|MAX)_DV|LEAD_TIME_|CSCALE_FACTOR_|CSIG3EIGVEC3
    |C(DRG|SRP|THR|[XYZ](DOT)?)_|USER_DEFINED_""",
    re.VERBOSE,
)
_MAX_SPELLING_CHECKS = 20  # each is slow, and a garbled file may have thousands of unknown keywords
_MAX_LENGTH_DIFFERENCE = 2  # of a misspelling; a keyword that differs by more is another one
_MAX_LISTED = 3  # unknown keywords in the warning, which is one line
# Two comments that disagree are joined by this. The result is no number, so it gives an error that
# shows both, but only if the value is needed.
_CONFLICT = ", but also "


class Parts(NamedTuple):
    """A message's used keywords. Values from comments are among their object's."""

    header: Block
    objects: tuple[Block, Block]
    warnings: list[str]


def is_given(entry: Entry | None) -> bool:
    """Whether an optional keyword has a value."""
    return entry is not None and entry.value.upper() not in ("", "NAN", "N/A", "NULL", "NONE")


def split_parts(entries: Sequence[Entry]) -> Parts:
    keywords = [entry for entry in entries if entry.key != COMMENT]
    if not keywords or keywords[0].key != VERSION:
        raise InputError(f"is not a CDM: it does not start with {VERSION}")
    blocks = [Block(f"before the objects (from line {keywords[0].line}): ")]
    unknown: list[tuple[Entry, Block]] = []
    for entry in keywords:
        if entry.key == "OBJECT":
            blocks.append(_object_block(entry, blocks[1:]))
        if entry.key in _USED:
            if entry.key in blocks[-1] and len(blocks) < 3:
                _check_spelling(unknown, blocks[0], only="OBJECT")
            blocks[-1].add(entry)
        elif entry.key == CREATION_DATE:  # no probability rests on it, so a repeat is no error
            blocks[0].setdefault(entry.key, entry)
        elif entry.value and not _UNUSED.match(entry.key):
            unknown.append((entry, blocks[-1]))
    _check_spelling(unknown, blocks[0])
    if len(blocks) < 3:
        raise InputError(
            f"line {entries[-1].line}: the message ends with no OBJECT = OBJECT{len(blocks)}; "
            "is it cut short?"
        )
    _take_comments(entries, blocks[1], blocks[2])
    warnings: list[str] = []
    if unknown:
        listed = [f"{quoted(entry.key)} (line {entry.line})" for entry, _ in unknown[:_MAX_LISTED]]
        listed += ["..."] * (len(unknown) > _MAX_LISTED)
        warnings.append(f"unknown keywords are ignored: {', '.join(listed)}")
    return Parts(blocks[0], (blocks[1], blocks[2]), warnings)


def _object_block(entry: Entry, earlier: Sequence[Block]) -> Block:
    name = entry.value.upper().replace(" ", "")
    if name not in ("OBJECT1", "OBJECT2") or any(b.place.startswith(name) for b in earlier):
        raise InputError(
            f"{entry.field}: is {quoted(entry.value)}; a message has one OBJECT1 and one OBJECT2"
        )
    return Block(f"{name} (from line {entry.line}): ")


def _check_spelling(
    unknown: Sequence[tuple[Entry, Block]], header: Block, only: str | None = None
) -> None:
    """An unknown keyword is refused if it resembles one that its part lacks."""
    for entry, block in islice(unknown, _MAX_SPELLING_CHECKS):
        needed = (*_NEEDED_FIRST, "OBJECT") if block is header else _NEEDED
        absent = [only] if only else [key for key in needed if key not in block]
        near = nearest(entry.key, absent)
        if near and abs(len(near) - len(entry.key)) <= _MAX_LENGTH_DIFFERENCE:
            raise InputError(
                f"line {entry.line}: unknown keyword {quoted(entry.key)}; did you mean {near}?"
            )


def _take_comments(entries: Sequence[Entry], first: Block, second: Block) -> None:
    """Give each object the values in its comments. A keyword takes precedence over a comment."""
    second_start = max(i for i, entry in enumerate(entries) if entry.key == "OBJECT")
    first_end = max(i for i in range(second_start) if entries[i].key != COMMENT)
    found: tuple[dict[str, Entry], dict[str, Entry]] = ({}, {})
    for index, comment in enumerate(entries):
        entry = _value_in(comment) if comment.key == COMMENT else None
        if entry is None:
            continue
        # Comments just above the second object may close the first or open the second.
        taken = entry.key in found[0] or (entry.key == COMMENT_HBR and is_given(first.get("HBR")))
        own = found[index > second_start or (index > first_end and taken)]
        earlier = own.setdefault(entry.key, entry)
        agree = earlier.value == entry.value and (earlier.label or "m") == (entry.label or "m")
        if not agree and _CONFLICT not in earlier.value:
            own[entry.key] = entry._replace(value=earlier.value + _CONFLICT + entry.value)
    for block, own in zip((first, second), found, strict=True):
        block.update({key: entry for key, entry in own.items() if not is_given(block.get(key))})


def _value_in(comment: Entry) -> Entry | None:
    match = _VALUE_IN_COMMENT.match(comment.value.translate(PLAIN_SIGNS))
    key = match and _IN_COMMENTS.get(" ".join(re.split(r"[ _-]+", match[1].strip().upper())))
    if not match or not key:
        return None
    value, _, unit = match[3].partition("[")
    entry = Entry(key, unquote(value), unit.partition("]")[0].strip() or match[2], comment.line)
    return entry if is_given(entry) else None
