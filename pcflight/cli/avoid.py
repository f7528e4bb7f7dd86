"""`pcflight avoid`: the smallest burns that clear a cluster or a close approach."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pcflight
from pcflight.cli.avoid_settings import add_avoidance, read_avoidance
from pcflight.cli.batch import Outcome, interruptible, run_batch
from pcflight.cli.outputs import add_outputs, check_outputs, keeping, read_plot
from pcflight.cli.settings import (
    add_force_errors,
    add_radii,
    add_settings,
    cluster_flags,
    read_force_errors,
    read_radii,
    read_settings,
)
from pcflight.errors import InputError
from pcflight.report.records import Record

if TYPE_CHECKING:
    import pcflight.plot
    from pcflight.cli.avoid_inputs import Case, Cases
    from pcflight.cli.pictures import Pictures

HELP = "Plan the smallest burn that clears a cluster or a close approach."


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="a scenario, a CDM, a folder of CDMs, or one OPM per module; - is standard input",
    )
    add_outputs(parser, "plan")
    add("--write", metavar="FILE", help="also write the scenario with the burns: .toml or .json")
    add(
        "--together",
        action="store_true",
        help="make one plan for all: CDMs of one first object, or a scenario and its CDMs",
    )
    add(
        "--module",
        metavar="NAME",
        help="with --together: the module that is the CDMs' first object (default: by its name)",
    )
    add("--hbr", metavar="METRES", help="for CDMs: the combined radius; overrides the message's")
    add(
        "--shared-density",
        action="store_true",
        help="for CDMs: take off the density error that both objects share",
    )
    add_radii(parser)
    add_avoidance(parser)
    add_settings(parser)
    add_force_errors(parser)


def run(arguments: Namespace) -> int:
    from pcflight.cli.avoid_inputs import Cases
    from pcflight.formats.cdm.radius import HBR
    from pcflight.report import plan_record, plan_table, plan_words

    settings = read_avoidance(arguments) | {"shared_density": arguments.shared_density}
    prediction = read_settings(arguments) | read_force_errors(arguments)
    cases = Cases(
        arguments.files,
        together=arguments.together,
        hbr_m=None if arguments.hbr is None else HBR.read(arguments.hbr, "--hbr"),
        radii=read_radii(arguments),
        settings=prediction,
    )
    _check_flags(arguments, cases)
    pictures = read_plot(arguments, cases.files, several=cases.several)
    brief = cases.several and cases.has_folder and not arguments.json
    headlines: list[str | None] = []

    def work(label: str) -> Outcome:
        headlines.append(None)
        with cases.working():
            case = cases.current()
            by_threshold = {"target": prediction["threshold"]} if "threshold" in prediction else {}
            own = settings if case.cluster else by_threshold | settings
            plan = _plan(case, own, arguments.module)
        headlines[-1] = plan_words.headline(plan)
        if pictures:
            pictures.several = cases.several
        return _outcome(label, case, plan, arguments, pictures, brief=brief)

    with keeping(arguments, plan_record.PLAN_COLUMNS, plan_record.plan_rows) as keep:
        if brief:
            print(plan_table.LINE_HEAD)
        status = run_batch(
            cases,
            work,
            as_json=arguments.json,
            check=arguments.check,
            keep=keep,
            gap="" if brief else "\n",
        )
        if brief:
            print(plan_table.batch_summary(Counter(headlines)))
    return status


def _check_flags(arguments: Namespace, cases: "Cases") -> None:
    """Refuse, before any work is done, a flag that none of the inputs can use."""
    from pcflight.cli.avoid_output import check_write

    check_outputs(arguments, cases.files)
    has_cluster = bool(cases.clusters.labels)
    if arguments.radius and not cases.clusters.opms:
        raise InputError(
            "--radius: goes with OPMs, and none was read; a scenario has radius_m, and a CDM "
            "takes --hbr"
        )
    if arguments.module is not None and not (arguments.together and has_cluster):
        raise InputError("--module: goes with --together, for a scenario and its CDMs")
    if arguments.write is not None:
        if cases.several or not has_cluster:
            raise InputError("--write: takes one scenario, alone or with --together")
        check_write(arguments.write, cases.files)


def _plan(case: "Case", settings: dict[str, Any], module: str | None) -> "pcflight.Plan":
    from pcflight.avoidance.planner import plan_request
    from pcflight.cli.avoid_request import case_request

    with interruptible():
        plan = plan_request(case_request(case, settings, module))
    several = len(case.messages) > 1
    of_messages = [
        f"conjunction {number}: " * several + text
        for number, (_, cdm) in enumerate(case.messages, 1)
        for text in cdm.warnings
    ]
    return replace(plan, warnings=(*plan.warnings, *of_messages))


def _outcome(
    label: str,
    case: "Case",
    plan: "pcflight.Plan",
    arguments: Namespace,
    pictures: "Pictures | None",
    *,
    brief: bool,
) -> Outcome:
    from pcflight.cli.avoid_output import write_scenario
    from pcflight.cli.avoid_request import time_zero
    from pcflight.report.conjunction import meeting_sentence
    from pcflight.report.plan_record import command_record
    from pcflight.report.plan_table import plan_line, plan_table

    zero, notes = time_zero(case), list(case.cluster.warnings if case.cluster else ())
    meetings = [
        f"Conjunction {number}, {file}: " * (len(case.messages) > 1)
        + meeting_sentence(cdm.names, str(cdm.tca))
        for number, (file, cdm) in enumerate(case.messages, 1)
    ]

    def record() -> Record:
        record = command_record(plan, case.messages, zero)
        record["warnings"] += notes
        return ({"files": list(case.files)} if case.files else {}) | record

    def text() -> str:
        return plan_line(plan, label) if brief else plan_table(plan, label, meetings, zero)

    def write_files() -> bool:
        written = arguments.write is None or write_scenario(arguments.write, label, plan, case.text)
        drawn = pictures is None or pictures.write(
            label, lambda: pcflight.plot.avoidance(plan, title=label, remarks=meetings)
        )
        return written and drawn

    is_clear = plan.status != "no-plan" and plan.after.verdict == "clear"
    return Outcome(record, text, is_clear, [*notes, *_unused(case, arguments)], write_files)


def _unused(case: "Case", arguments: Namespace) -> list[str]:
    """A note for each flag that is for another kind of input."""
    unused = {}
    if not case.messages:
        unused = {
            "lead_orbits": "--lead-orbits",
            "search_orbits": "--search-orbits",
            "hbr": "--hbr",
        }
    elif case.cluster is None:
        unused = {"hold_s": "--hold", "may_burn": "--may-burn", **cluster_flags()}
    kind = "a scenario" if case.messages else "CDMs"
    return [
        f"{flag} is for {kind}, and is not used here"
        for key, flag in unused.items()
        if getattr(arguments, key)
    ]
