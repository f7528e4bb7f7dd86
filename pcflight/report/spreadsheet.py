"""Results as CSV, in which users' text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from pcflight.report.display import printable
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
)


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    """A header and the rows. Other keys are left out; None and missing keys are empty cells."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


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


def _cell(value: object) -> object:
    if isinstance(value, list | tuple):
        value = " | ".join(map(str, value))
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
