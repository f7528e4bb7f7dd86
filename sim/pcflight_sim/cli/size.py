"""`pcflight-sim size`: how tight a configuration can fly."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING

from pcflight import InputError
from pcflight.cli.batch import COMPUTED, interruptible
from pcflight.cli.settings import read_settings
from pcflight.report.display import paragraph, probability, upper_bound
from pcflight.report.records import FORMAT_VERSION, Record, json_line, risk_record
from pcflight_sim.cli.cluster import add_cluster, read_configuration
from pcflight_sim.cli.options import add_days, number
from pcflight_sim.cli.outputs import add_outputs, reporting_errors

if TYPE_CHECKING:
    from pcflight_sim.mission import Sizing

HELP = "Find the tightest spacing that keeps a mission's risk under a limit."


def add_arguments(parser: ArgumentParser) -> None:
    add_days(parser)
    text = "acceptable probability of any contact in the whole mission (default: 1e-4)"
    parser.add_argument("--limit", type=number(1e-30, 0.5), default=1e-4, metavar="P", help=text)
    add_outputs(parser, csv=False)
    add_cluster(parser, files=False, without=["spacing_m"])


def run(arguments: Namespace) -> int:
    from pcflight_sim.mission import tightest_spacing

    with reporting_errors(arguments, file=arguments.configuration), interruptible():
        configuration, settings = read_configuration(arguments), read_settings(arguments)
        if "threshold" in settings:
            raise InputError("--threshold: has no part in sizing; give the mission's --limit")
        sizing = tightest_spacing(configuration, settings, arguments.days, arguments.limit)
    record = _record(sizing, arguments)
    print(json_line(record) if arguments.json else _text(sizing, record))
    return COMPUTED


def _record(sizing: "Sizing", arguments: Namespace) -> Record:
    assessment = sizing.assessment
    cycle = risk_record(assessment.cluster)
    del cycle["verdict"]  # the search sets the threshold, only to steer the refining
    warnings = Counter(warning for pair in assessment.pairs for warning in pair.warnings)
    return {
        "format_version": FORMAT_VERSION,
        "spacing_m": sizing.configuration.spacing_m,
        "mission_risk": sizing.mission_risk,
        "limit": arguments.limit,
        "days": arguments.days,
        "configuration": asdict(sizing.configuration),
        "method": assessment.method,
        "horizon_s": assessment.horizon_s,
        "cluster": cycle,
        "warnings": list(warnings),
    }


def _text(sizing: "Sizing", record: Record) -> str:
    cycle, refined = record["cluster"], record["method"] == "refined"
    sentences = [
        sizing.configuration.describe(),
        f"Risk of any contact in {record['days']:g} days: {probability(record['mission_risk'])}, "
        f"against a limit of {record['limit']:g}.",
        f"In each cycle of {record['horizon_s']:,.0f} s: "
        + (
            f"{probability(cycle['pc'])}, and at most {upper_bound(cycle['upper'])}."
            if refined
            else f"{probability(cycle['pc_hybrid'])} by the hybrid estimate, which can miss a risk."
        ),
        *(["Even modules that touch meet the limit."] if sizing.touching else []),
        *(f"Note: {warning}." for warning in record["warnings"]),
    ]
    premise = (
        "This assumes that control puts the estimate back on the nominal geometry each cycle, and "
        "that the cycles are independent."
    )
    lines = [f"{sizing.configuration.name}: the tightest spacing is {record['spacing_m']:,g} m"]
    lines += [line for sentence in sentences for line in paragraph(sentence)]
    return "\n".join([*lines, "", *paragraph(premise)])
