"""`pcflight assess`: the collision risk of clusters."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pcflight
from pcflight.cli.batch import Outcome, interruptible, run_batch
from pcflight.cli.outputs import add_outputs, check_outputs, keeping, read_plot
from pcflight.cli.settings import (
    add_force_errors,
    add_radii,
    add_settings,
    read_force_errors,
    read_radii,
    read_settings,
)
from pcflight.errors import InputError
from pcflight.report.records import Record, assessment_record

if TYPE_CHECKING:
    import pcflight.plot
    from pcflight.cli.pictures import Pictures
    from pcflight.formats.scenario.reader import Loaded

HELP = "Assess the collision risk within a cluster."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a TOML or JSON scenario, or one CCSDS OPM per module; - is standard input",
    )
    add_outputs(parser, "cluster")
    add_radii(parser)
    add_settings(parser)
    add_force_errors(parser)


def run(arguments: Namespace) -> int:
    from pcflight.cli.inputs import Inputs
    from pcflight.report.spreadsheet import ASSESSMENT_COLUMNS, assessment_rows

    settings = read_settings(arguments) | read_force_errors(arguments)
    radii = read_radii(arguments)
    check_outputs(arguments, arguments.files)
    inputs = Inputs(arguments.files)
    pictures = read_plot(arguments, arguments.files, several=len(inputs.labels) > 1)
    if radii and not inputs.opms:
        raise InputError("--radius: goes with OPMs, and none was read; a scenario has radius_m")

    def work(label: str) -> Outcome:
        files = inputs.opms if label == inputs.opm_label else ()
        loaded = inputs.load(label, radii, settings)
        return _outcome(label, files, loaded, pictures, check=arguments.check)

    with keeping(arguments, ASSESSMENT_COLUMNS, assessment_rows) as keep:
        return run_batch(
            inputs.labels, work, as_json=arguments.json, check=arguments.check, keep=keep
        )


def _outcome(
    label: str, files: Sequence[str], loaded: "Loaded", pictures: "Pictures | None", *, check: bool
) -> Outcome:
    from pcflight.plans import assess_failures
    from pcflight.report.failures import failure_record, failure_summary, failure_table
    from pcflight.report.motion import motion_sentence
    from pcflight.report.table import assessment_table

    scenario = loaded.scenario
    with interruptible():
        result = pcflight.assess(scenario)
        failures = assess_failures(scenario)
    if_burn_fails = failure_summary(failures)
    remarks = [motion_sentence(scenario, result), *if_burn_fails]

    def record() -> Record:
        record = {"files": list(files)} if files else {}
        record |= assessment_record(result) | {"warnings": list(loaded.warnings)}
        if scenario.maneuvers:
            return record | {"maneuver_failures": [failure_record(case) for case in failures]}
        return record

    def text() -> str:
        extra = failure_table(failures, result) if failures else ""
        return assessment_table(result, label, remarks, extra)

    def plot() -> bool:
        shown = [*remarks, *loaded.warnings[:3]]
        return pictures is None or pictures.write(
            label, lambda: pcflight.plot.cluster(scenario, result, title=label, remarks=shown)
        )

    notes = [*loaded.warnings, *(if_burn_fails if check else ())]
    return Outcome(record, text, result.cluster.verdict == "clear", notes, plot)
