"""CCSDS Conjunction Data Messages, in KVN or XML."""

import math
import os
import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from pcflight._arguments import as_number
from pcflight.conjunction.data import Conjunction, SpaceObject
from pcflight.errors import InputError
from pcflight.formats.ccsds.dates import Date
from pcflight.formats.ccsds.entries import Block
from pcflight.formats.ccsds.message import parse_message
from pcflight.formats.cdm.keys import CREATION_DATE, VERSION, Parts, is_given, split_parts
from pcflight.formats.cdm.radius import Radius, find_radius
from pcflight.formats.cdm.space_object import Remarks, optional_number, read_object, to_inertial
from pcflight.formats.file_limits import MAX_CDM_BYTES, MAX_CDMS_IN_FILE, MIB
from pcflight.formats.text import Source, ccsds_kind, naming, read_text

_VERSION_WITHIN = 4096  # characters; a text that names the version this early is a damaged CDM
_MAX_INDENT = 80  # of a message's first keyword
# MISS_DISTANCE may differ from the states by this much: a TCA rounded to a millisecond moves the
# objects by up to 8 m, and the distance is often rounded too.
_MISS_TOLERANCE_M, _MISS_TOLERANCE_FRACTION = 10, 0.02
_MIN_USUAL_HBR_M, _MAX_USUAL_HBR_M = 0.05, 1000  # beyond these, another unit is more likely

_KVN_START = re.compile(rf"{VERSION}[ \t]*+=", re.IGNORECASE)
_XML_START = re.compile(r"<(?:\w++:)?cdm[\s>]", re.IGNORECASE)
_XML_END = re.compile(r"</(?:\w++:)?cdm\s*+>", re.IGNORECASE)


class Message(NamedTuple):
    """One message of a file, not yet read."""

    text: str
    first_line: int = 1


class Cdm(NamedTuple):
    """A message's close approach. What could hide a risk is in the conjunction's `doubts`."""

    conjunction: Conjunction
    message_id: str | None
    tca: Date
    names: tuple[str, str]
    hbr_source: str
    message_pc: float | None
    warnings: Sequence[str]
    created: Date | None = None
    first_designator: str | None = None


def load_cdm(path: Source, hbr_m: float | None = None) -> Conjunction:
    """Read a file that holds one CDM, KVN or XML; "-" is standard input.

    `hbr_m` is the combined radius, and overrides the message's. Raises `InputError`, naming the
    file, the line and the keyword. What is usable but suspect gives a `UserWarning`. What could
    hide a risk is also kept in the conjunction's `doubts`, so that it is never assessed as clear.
    """
    hbr_m = None if hbr_m is None else as_number("hbr_m", hbr_m)
    with naming(path):
        messages = split_messages(read_text(path))
        if len(messages) > 1:
            raise InputError(f"holds {len(messages):,} messages; give one")
        cdm = parse_cdm(messages[0], hbr_m)
    for text in (*cdm.conjunction.doubts, *cdm.warnings):
        warnings.warn(f"{os.fspath(path)}: {text}", stacklevel=2)
    return cdm.conjunction


def split_messages(text: str) -> list[Message]:
    """The messages of a file, so that a fault in one does not spoil the others."""
    kind = ccsds_kind(text)
    if kind not in ("CDM", None):
        hint = "; use 'pcflight assess'" if kind == "OPM" else ""
        raise InputError(f"is a CCSDS {kind}, not a CDM{hint}")
    if kind is None and VERSION not in text[:_VERSION_WITHIN].upper():
        raise InputError(f"is not a CDM: it does not start with {VERSION} or hold <cdm>")
    is_xml = text.lstrip().startswith("<")
    starts = []
    for match in (_XML_START if is_xml else _KVN_START).finditer(text):
        # A message starts a line, so a mention in a comment does not count. But where files were
        # joined with no line break, it follows the last one's unit or number.
        before = text[max(0, match.start() - _MAX_INDENT) : match.start()].rstrip(" \t")[-1:]
        if is_xml or before in "\n\ufeff]0123456789":
            starts.append(match.start())
        if len(starts) > MAX_CDMS_IN_FILE:
            raise InputError(f"holds more messages than the limit of {MAX_CDMS_IN_FILE:,}")
    if len(starts) < 2:
        return [Message(text)]
    if not is_xml and text[: starts[0]].strip():
        raise InputError(f"holds several messages, so each must start with {VERSION}")
    if is_xml and len(_XML_END.findall(text)) > len(starts):
        raise InputError("is not valid XML: a </cdm> has no <cdm>")
    messages, line = [], 1 + text.count("\n", 0, starts[0])
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        closing = _XML_END.search(text, start, end) if is_xml else None
        messages.append(Message(text[start : closing.end() if closing else end], line))
        line += text.count("\n", start, end)
    return messages


def parse_cdm(message: Message, hbr_m: float | None = None) -> Cdm:
    if len(message.text) > MAX_CDM_BYTES:
        raise InputError(
            f"is larger than the limit of {MAX_CDM_BYTES // MIB} MiB for one message",
            "out_of_range",
        )
    parts = split_parts(parse_message(*message))
    header, remarks = parts.header, Remarks(parts.warnings)
    if not 1 <= header[VERSION].number() < 3:
        raise InputError(f"{header[VERSION].field}: only versions 1 and 2 are read")
    tca = header["TCA"].date()
    first, second = _objects(parts, tca, remarks)
    _check_miss_distance(header, first, second, remarks)
    radius = find_radius(parts, remarks) if hbr_m is None else Radius(hbr_m, "--hbr")
    _check_radius(radius, remarks)
    return Cdm(
        conjunction=Conjunction(first, second, radius.hbr_m, doubts=remarks.doubts),
        message_id=header["MESSAGE_ID"].value if "MESSAGE_ID" in header else None,
        tca=tca,
        names=(_name(parts.objects[0]), _name(parts.objects[1])),
        hbr_source=radius.source,
        message_pc=optional_number(header, "COLLISION_PROBABILITY", remarks),
        warnings=remarks.warnings,
        created=_created(header),
        first_designator=_designator(parts.objects[0]),
    )


def _created(header: Block) -> Date | None:
    try:
        return header[CREATION_DATE].date()
    except InputError:
        return None


def _designator(block: Block) -> str | None:
    """Without the zeros that some originators put before a catalogue number."""
    entry = block.get("OBJECT_DESIGNATOR")
    return entry.value.upper().lstrip("0") if entry and is_given(entry) else None


def _objects(parts: Parts, tca: Date, remarks: Remarks) -> list[SpaceObject]:
    pairs = zip(parts.objects, to_inertial(parts.objects, tca), strict=True)
    return [read_object(block, jacobian, remarks) for block, jacobian in pairs]


def _name(block: Block) -> str:
    keys = ("OBJECT_NAME", "OBJECT_DESIGNATOR", "OBJECT")
    return next(block[key].value for key in keys if is_given(block.get(key)))


def _check_miss_distance(
    header: Block, first: SpaceObject, second: SpaceObject, remarks: Remarks
) -> None:
    """The one cross-check that a message offers: it shows a damaged digit or a wrong frame."""
    stated = optional_number(header, "MISS_DISTANCE", remarks)
    if stated is None:
        return
    found = math.dist(first.state[:3], second.state[:3])
    tolerance_m = _MISS_TOLERANCE_M + _MISS_TOLERANCE_FRACTION * found
    readings = (stated, stated * 1e3) if header["MISS_DISTANCE"].label == "km" else (stated,)
    if all(abs(found - reading) > tolerance_m for reading in readings):
        texts = remarks.doubts if found > stated else remarks.warnings
        texts.append(
            f"{header['MISS_DISTANCE'].field}: is {stated:g} m, but the states, which are used, "
            f"lie {found:.6g} m apart"
        )


def _check_radius(radius: Radius, remarks: Remarks) -> None:
    if 0 < radius.hbr_m < _MIN_USUAL_HBR_M or radius.hbr_m > _MAX_USUAL_HBR_M:
        remarks.warnings.append(f"the combined radius is {radius.hbr_m:g} m; is it in metres?")
