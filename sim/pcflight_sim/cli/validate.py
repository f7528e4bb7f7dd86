"""`pcflight-sim validate`: every metric of the core against Monte Carlo, on drawn cases."""

from argparse import ArgumentParser, Namespace
from functools import partial

from pcflight.cli.batch import CHECK_FAILED, COMPUTED, note
from pcflight.cli.outputs import check_outputs
from pcflight.report.figure import check_plot, save
from pcflight.report.output import write_whole
from pcflight.report.records import FORMAT_VERSION, Record, json_line
from pcflight.scenario import MAX_EFFORT
from pcflight_sim.cli.campaigns import add_campaign, read_campaign
from pcflight_sim.cli.options import add_outputs, add_precision, add_seed, whole

HELP = "Compare every metric with Monte Carlo, on drawn cases."

MAX_CASES = 100_000
_TELLING_PRECISION = 0.015


def add_arguments(parser: ArgumentParser) -> None:
    text = "how many to draw (default: 320)"
    parser.add_argument("--cases", type=whole(1, MAX_CASES), default=320, metavar="N", help=text)
    add_precision(parser)
    text = "work allowed to the core for each probability, 1 to 4 (default: 2)"
    parser.add_argument("--effort", type=whole(1, MAX_EFFORT), default=2, metavar="N", help=text)
    add_seed(parser)
    add_outputs(parser)
    text = "also draw every metric against Monte Carlo: PNG, SVG or PDF"
    parser.add_argument("--plot", metavar="FILE", help=text)
    parser.add_argument("--check", action="store_true", help="exit with 1 if a target is missed")
    add_campaign(parser)


def run(arguments: Namespace) -> int:
    from pcflight_sim.report.validation import validation_csv, validation_figure, validation_table

    check_outputs(arguments, ())
    if arguments.plot is not None:
        check_plot(arguments.plot)
    if arguments.precision > _TELLING_PRECISION:
        note("note: at this --precision, the noise of sampling alone can miss the 5% target")
    record = _validate(arguments)
    print(json_line(record) if arguments.json else validation_table(record))
    if arguments.csv is not None:
        write_whole(arguments.csv, validation_csv(record))
    if arguments.plot is not None:
        save(validation_figure(record), arguments.plot)
    return CHECK_FAILED if arguments.check and not record["passed"] else COMPUTED


def _validate(arguments: Namespace) -> Record:
    from pcflight_sim.progress import tracked
    from pcflight_sim.validation.scores import failed_checks, scores
    from pcflight_sim.validation.trial import assess_case, sample_case

    sample = partial(sample_case, arguments.seed, arguments.precision)
    with read_campaign(arguments) as campaign:
        sampled = campaign.map(sample, range(arguments.cases), "cases")
        # Only the truth is kept in a checkpoint, so one file can validate build after build.
        pending = tracked(sampled, len(sampled), "assessments")
        cases = [assess_case(arguments.effort, case) for case in pending]
    given = {key: getattr(arguments, key) for key in ("seed", "precision", "effort")}
    listed = {"cases": [case | {"failed": failed_checks(case)} for case in cases]}
    return {"format_version": FORMAT_VERSION} | given | scores(cases) | listed
