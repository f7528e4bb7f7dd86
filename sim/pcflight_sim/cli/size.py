"""`pcflight-sim size`: how tight a configuration can fly."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING

from pcflight import Assessment, assess
from pcflight.cli.batch import COMPUTED, interruptible, note
from pcflight.report.display import paragraph, probability, upper_bound
from pcflight.report.records import FORMAT_VERSION, Record, json_line, risk_record
from pcflight.report.risk_columns import VERDICTS, estimate
from pcflight_sim.cli.cluster import add_cluster, read_configuration, read_prediction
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
        configuration, settings = read_configuration(arguments), read_prediction(arguments)
        sizing = tightest_spacing(configuration, settings, arguments.days, arguments.limit)
        judged = assess(sizing.configuration.scenario(**settings))
    record = _record(sizing, judged, arguments)
    print(json_line(record) if arguments.json else _text(sizing, record))
    if record["verdict"] != "clear":
        note(
            "warning: this spacing meets --limit, but its cycles are not clear at the threshold; "
            "lower --limit, or fly with a higher --threshold"
        )
    return COMPUTED


def _record(sizing: "Sizing", judged: Assessment, arguments: Namespace) -> Record:
    """`judged` is a cycle at that spacing and the user's threshold, which the search ignores."""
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
        "threshold": judged.threshold,
        "verdict": judged.cluster.verdict,
    }


def _text(sizing: "Sizing", record: Record) -> str:
    days = f"{record['days']:g} day{'s' * (record['days'] != 1)}"
    sentences = [
        sizing.configuration.describe(),
        f"Risk of any contact in {days}: {probability(record['mission_risk'])}, "
        f"against a limit of {record['limit']:g}.",
        f"In each cycle of {record['horizon_s']:,.0f} s: {_cycle_risk(sizing.assessment)}",
        f"Verdict on each cycle, at a threshold of {record['threshold']:g} per module: "
        f"{VERDICTS[record['verdict']]}.",
        *(["Even modules that touch meet the limit."] if sizing.touching else []),
        *(f"Note: {warning}." for warning in record["warnings"]),
    ]
    premise = (
        "This assumes that control puts the estimate back on the nominal geometry each cycle, and "
        "that the cycles are independent."
    )
    headline = f"{sizing.configuration.name}: the tightest spacing is {record['spacing_m']:,g} m"
    lines = [headline + ", but it is not clear at the threshold" * (record["verdict"] != "clear")]
    lines += [line for sentence in sentences for line in paragraph(sentence)]
    return "\n".join([*lines, "", *paragraph(premise)])


def _cycle_risk(assessment: Assessment) -> str:
    cluster = assessment.cluster
    counts = f"It counts as {probability(cluster.pc_counted)}."
    if assessment.method == "published":
        hybrid = probability(cluster.pc_hybrid)
        return f"{hybrid} by the hybrid estimate, which can miss a risk. {counts}"
    pc = "" if estimate(cluster) is None else f"{probability(cluster.pc)}, and "
    return f"{pc}at most {upper_bound(cluster.upper)}. {counts}"
