"""`pcflight-sim validate`: every metric of the core against Monte Carlo, on drawn cases."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from pcflight import InputError
from pcflight.cli.batch import note
from pcflight.limits import MAX_EFFORT
from pcflight.report.records import FORMAT_VERSION, Record
from pcflight_sim.cli.campaigns import add_campaign, read_campaign
from pcflight_sim.cli.options import add_precision, add_seed, whole
from pcflight_sim.cli.outputs import Outputs, add_outputs, reporting_errors

if TYPE_CHECKING:
    from pcflight_sim.campaign import Campaign

HELP = "Compare every metric with Monte Carlo, on drawn cases."

MAX_CASES = 100_000
_TELLING_PRECISION = 0.015
_SETS = ("cw", "orbits", "both")
_CASES_PER_MISSION = 16  # the missions then take about as long as the cases


def add_arguments(parser: ArgumentParser) -> None:
    text = "cw for pairs under CW motion (default), orbits for missions on real orbits, or both"
    parser.add_argument("--set", choices=_SETS, metavar="NAME", help=text)
    text = "how many pairs to draw under CW motion (default: 320)"
    parser.add_argument("--cases", type=whole(1, MAX_CASES), default=320, metavar="N", help=text)
    text = f"add so many on real orbits (--set draws one for {_CASES_PER_MISSION} cases)"
    parser.add_argument("--missions", type=whole(1, MAX_CASES), metavar="N", help=text)
    add_precision(parser)
    text = "work allowed to the core for each probability, 1 to 4 (default: 2)"
    parser.add_argument("--effort", type=whole(1, MAX_EFFORT), default=2, metavar="N", help=text)
    add_seed(parser)
    add_outputs(parser, plot="every metric against Monte Carlo")
    parser.add_argument("--check", action="store_true", help="exit with 1 if a target is missed")
    add_campaign(parser)


def run(arguments: Namespace) -> int:
    from pcflight_sim.report.validation import validation_csv, validation_figure, validation_table

    with reporting_errors(arguments):
        outputs = Outputs(arguments)
        if arguments.precision > _TELLING_PRECISION:
            note("note: at this --precision, the noise of sampling alone can miss the 5% target")
        record = _validate(arguments)
    return outputs.deliver(
        "validate",
        lambda: record,
        lambda: validation_table(record),
        lambda: validation_csv(record),
        lambda: validation_figure(record),
        passed=record["passed"],
    )


def _validate(arguments: Namespace) -> Record:
    """Only the truth is kept in a checkpoint, so one file can validate build after build."""
    given = {key: getattr(arguments, key) for key in ("seed", "precision", "effort")}
    record: Record = {"format_version": FORMAT_VERSION} | given
    missions = _mission_count(arguments)
    with read_campaign(arguments) as campaign:
        record |= {"passed": True} if arguments.set == "orbits" else _cases(arguments, campaign)
        if missions:
            record["orbits"] = _missions(arguments, missions, campaign)
            record["passed"] &= record["orbits"]["passed"]
    return record


def _mission_count(arguments: Namespace) -> int:
    if arguments.set is None:
        return int(arguments.missions or 0)
    if arguments.set == "cw":
        if arguments.missions:
            raise InputError("--missions: does not go with --set cw")
        return 0
    least = int(arguments.set == "orbits")
    return int(arguments.missions or max(arguments.cases // _CASES_PER_MISSION, least))


def _cases(arguments: Namespace, campaign: "Campaign") -> Record:
    from pcflight.cli.progress import Progress
    from pcflight_sim.validation.scores import failed_checks, scores
    from pcflight_sim.validation.trial import assess_case, sample_case

    sample = partial(sample_case, arguments.seed, arguments.precision)
    sampled = campaign.map(sample, range(arguments.cases), "cases")
    pending = Progress(len(sampled), "assessments").track(sampled)
    cases = [assess_case(arguments.effort, case) for case in pending]
    return scores(cases) | {"cases": [case | {"failed": failed_checks(case)} for case in cases]}


def _missions(arguments: Namespace, count: int, campaign: "Campaign") -> Record:
    from pcflight.cli.progress import Progress
    from pcflight_sim.validation import mission_trial
    from pcflight_sim.validation.scores import failed_checks

    precision = mission_trial.PRECISION_FACTOR * arguments.precision
    sample = partial(mission_trial.sample_mission, arguments.seed, precision)
    drawn = campaign.map(sample, range(count), "missions")
    sampled = [mission for mission in drawn if mission["pc"] is not None]
    pending = Progress(len(sampled), "assessments").track(sampled)
    missions = [mission_trial.assess_mission(arguments.effort, mission) for mission in pending]
    return mission_trial.mission_scores(missions) | {
        "precision": precision,
        "not_sampled": [mission["id"] for mission in drawn if mission["pc"] is None],
        "cases": [m | {"failed": failed_checks(m, mission_trial.CHECKS)} for m in missions],
    }
