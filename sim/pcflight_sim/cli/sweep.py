"""`pcflight-sim sweep`: a configuration's risk over a grid of its options."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import asdict

import numpy as np

from pcflight import InputError
from pcflight.limits import LARGEST_STATE, LEAST_HORIZON_ORBITS, MAX_ORBITS
from pcflight.report.records import FORMAT_VERSION
from pcflight.scenario import DEFAULT_THRESHOLD
from pcflight_sim.cli.campaigns import add_campaign, read_campaign
from pcflight_sim.cli.cluster import OPTIONS, add_cluster, read_configuration, read_prediction
from pcflight_sim.cli.options import add_days, number, whole
from pcflight_sim.cli.outputs import Outputs, add_outputs, reporting_errors

HELP = "Assess a configuration over a grid of its options."

MAX_POINTS = 100_000
_LEAST_OF_LOG_RANGE = 1e-12  # which cannot start at 0
# Name on the command line: key, and how to read a value.
_VARIABLES = {flag[2:]: (key, kind) for key, (flag, _, kind, _) in OPTIONS.items()} | {
    "orbits": ("horizon_orbits", number(LEAST_HORIZON_ORBITS, MAX_ORBITS))
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        type=_axis,
        metavar="NAME=VALUES",
        help=f"NAME is one of {', '.join(_VARIABLES)}. VALUES is a list such as 1,2,5, or "
        "FIRST:LAST:COUNT, or FIRST:LAST:COUNT:log. Repeat it for a grid",
    )
    add_days(parser)
    add_outputs(parser, plot="the mission's risk against the first NAME")
    add_cluster(parser, files=False)
    add_campaign(parser)


def run(arguments: Namespace) -> int:
    from pcflight_sim.report.sweep import MOST_CURVES, sweep_csv, sweep_figure, sweep_table
    from pcflight_sim.sweep import sweep

    with reporting_errors(arguments, file=arguments.configuration):
        base, settings = read_configuration(arguments), read_prediction(arguments)
        axes = _axes(arguments)
        outputs = Outputs(arguments)
        curves = math.prod(map(len, list(axes.values())[1:]))
        if arguments.plot is not None and curves > MOST_CURVES:
            raise InputError(f"--plot: would have {curves} curves; at most {MOST_CURVES} fit")
        with read_campaign(arguments) as campaign:
            points = sweep(base, settings, axes, arguments.days, campaign)
    record = {
        "format_version": FORMAT_VERSION,
        "configuration": {key: value for key, value in asdict(base).items() if key not in axes},
        "method": settings.get("method", "refined"),
        "days": arguments.days,
        "axes": axes,
        "points": points,
    }
    return outputs.deliver(
        base.name,
        lambda: record,
        lambda: sweep_table(record, settings.get("threshold", DEFAULT_THRESHOLD)),
        lambda: sweep_csv(record),
        lambda: sweep_figure(record),
    )


def _axes(arguments: Namespace) -> dict[str, list[float]]:
    axes: dict[str, list[float]] = {}
    for name, values in arguments.vary:
        key = _VARIABLES[name][0]
        if key in axes or getattr(arguments, key) is not None:
            raise InputError(f"--vary: {name} is given twice")
        axes[key] = values
    if (count := math.prod(map(len, axes.values()))) > MAX_POINTS:
        raise InputError(f"--vary: makes {count:,} points; the limit is {MAX_POINTS:,}")
    return axes


def _axis(text: str) -> tuple[str, list[float]]:
    name, _, values = text.partition("=")
    if name not in _VARIABLES or not values:
        raise ArgumentTypeError(f"is {text}; give NAME=VALUES with one of {', '.join(_VARIABLES)}")
    read = _VARIABLES[name][1]
    try:
        texts = _range(values) if ":" in values else values.split(",")
        return name, list(dict.fromkeys(read(value) for value in texts))
    except ArgumentTypeError as error:
        raise ArgumentTypeError(f"{name}: {error}") from None


def _range(text: str) -> list[str]:
    parts = text.split(":")
    if len(parts) < 3 or parts[3:] not in ([], ["log"]):
        raise ArgumentTypeError(f"is {text}; a range is FIRST:LAST:COUNT or FIRST:LAST:COUNT:log")
    first, last = map(number(_LEAST_OF_LOG_RANGE if parts[3:] else 0, LARGEST_STATE), parts[:2])
    spaced = np.geomspace if parts[3:] else np.linspace
    return [f"{value:.12g}" for value in spaced(first, last, whole(2, MAX_POINTS)(parts[2]))]
