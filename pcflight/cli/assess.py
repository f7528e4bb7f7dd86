"""`pcflight assess`: the collision risk of clusters."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pcflight
from pcflight.cli.batch import Outcome, interruptible, run_batch
from pcflight.cli.settings import add_settings, read_radii, read_settings
from pcflight.errors import InputError
from pcflight.report.records import Record, assessment_record
from pcflight.scenario import Scenario

if TYPE_CHECKING:
    from pcflight.formats.scenario import Loaded

HELP = "Assess the collision risk within a cluster."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a TOML or JSON scenario, or one CCSDS OPM per module; - is standard input",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object per cluster")
    parser.add_argument("--check", action="store_true", help="exit with 1 unless all are clear")
    parser.add_argument("--csv", metavar="FILE", help="also write every result to a CSV file")
    add_settings(parser)


def run(arguments: Namespace) -> int:
    from pcflight.cli.inputs import Inputs

    settings, radii = read_settings(arguments), read_radii(arguments)
    if arguments.csv is not None:
        _check_csv(arguments.csv, arguments.files)
    inputs = Inputs(arguments.files)
    if radii and not inputs.opms:
        raise InputError("--radius: goes with OPMs, and none was read; a scenario has radius_m")

    def work(label: str) -> Outcome:
        files = inputs.opms if label == inputs.opm_label else ()
        return _outcome(label, files, inputs.load(label, radii, settings), check=arguments.check)

    records: list[Record] = []
    keep = None if arguments.csv is None else records.append
    status = run_batch(
        inputs.labels, work, as_json=arguments.json, check=arguments.check, keep=keep
    )
    if arguments.csv is not None:
        _write_csv(arguments.csv, records)
    return status


def _outcome(label: str, files: Sequence[str], loaded: "Loaded", *, check: bool) -> Outcome:
    from pcflight.plans import assess_failures
    from pcflight.report.failures import failure_record, failure_summary, failure_table
    from pcflight.report.table import assessment_table

    scenario = loaded.scenario
    with interruptible():
        result = pcflight.assess(scenario)
        failures = assess_failures(scenario)
    if_burn_fails = failure_summary(failures)

    def record() -> Record:
        record = {"files": list(files)} if files else {}
        record |= assessment_record(result) | {"warnings": list(loaded.warnings)}
        if scenario.maneuvers:
            return record | {"maneuver_failures": [failure_record(case) for case in failures]}
        return record

    def text() -> str:
        extra = failure_table(failures, result.method) if failures else ""
        remarks = [_motion(scenario, len(failures)), *if_burn_fails]
        return assessment_table(result, label, remarks, extra)

    notes = [*loaded.warnings, *(if_burn_fails if check else ())]
    return Outcome(record, text, result.cluster.verdict == "clear", notes)


def _motion(scenario: Scenario, burns: int) -> str:
    forces = [name for name in ("J2", "drag") if name.lower() in scenario.state_forces]
    if forces:
        motion = f"gravity with {' and '.join(forces)}"
    elif scenario.frame == "ric":
        motion = "linear about a circular orbit (Clohessy-Wiltshire)"
    else:
        motion = "point-mass gravity"
    planned = f", with {burns} planned burn{'s' * (burns > 1)}" if burns else ""
    return f"Motion: {motion}{planned}."


def _check_csv(path: str, files: Sequence[str]) -> None:
    from pcflight.report.output import check_destination

    # `--csv *.toml` would otherwise overwrite the first scenario.
    if path == "-" or path.lower().endswith((".toml", ".json", ".opm", ".kvn", ".xml")):
        raise InputError(f"--csv: takes the name of a file to write, such as risk.csv, not {path}")
    check_destination(path, files)


def _write_csv(path: str, records: Sequence[Record]) -> None:
    from pcflight.report.output import write_whole
    from pcflight.report.spreadsheet import ASSESSMENT_COLUMNS, assessment_rows, csv_text

    rows = (row for record in records for row in assessment_rows(record))
    write_whole(path, csv_text(ASSESSMENT_COLUMNS, rows))
