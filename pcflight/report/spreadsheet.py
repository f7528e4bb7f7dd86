"""Results as CSV, in which users' text never becomes a formula."""

import csv
import io
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from pcflight.report.display import printable
from pcflight.report.output import write_whole
from pcflight.report.records import FORMAT_VERSION, PAIR_VALUES, Record

ASSESSMENT_COLUMNS = (
    "file",
    "level",
    "module",
    "other_module",
    "failed_maneuver",
    "verdict",
    "status",
    *PAIR_VALUES,
    "warnings",
    "error",
    "method",
    "threshold",
    "horizon_s",
    "format_version",
    "pc_counted",
    "counts_as_upper",
    "motion",
)


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    """A header and the rows. Other keys are left out; None and missing keys are empty cells."""
    return _lines([columns]) + _lines(_cells(columns, rows))


@contextmanager
def csv_file(path: str, columns: Sequence[str]) -> Iterator[Callable[[Iterable[Record]], object]]:
    """A function that takes rows. They wait on disk, and the file is written whole at the end."""
    with tempfile.TemporaryFile() as spool:
        spool.write(_lines([columns]).encode())
        yield lambda rows: spool.write(_lines(_cells(columns, rows)).encode())
        spool.seek(0)
        write_whole(path, spool)


def assessment_rows(record: Record) -> Iterator[Record]:
    """Rows for a JSON record's cluster, modules, pairs and failed burns, or one for its error."""
    if "error" in record:
        yield record | {"level": "error", "verdict": "unknown", "format_version": FORMAT_VERSION}
        return
    shared = {key: value for key, value in record.items() if key != "warnings"}
    yield record | record["cluster"] | {"level": "cluster"}
    for module in record["modules"]:
        yield shared | module | {"level": "module", "module": module["name"]}
    for pair in record["pairs"]:
        first, second = pair["modules"]
        yield shared | pair | {"level": "pair", "module": first, "other_module": second}
    for case in record.get("maneuver_failures", ()):
        burn = {"level": "failure", "module": case["module"], "failed_maneuver": case["maneuver"]}
        yield shared | case["cluster"] | burn


def _lines(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _cells(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> Iterator[list[object]]:
    return ([_cell(row.get(column)) for column in columns] for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, list | tuple):
        value = " | ".join(map(str, value))
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
