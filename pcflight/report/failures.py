"""The cases in which a burn fails, as JSON, as a table and as notes."""

from collections.abc import Sequence

from pcflight.plans import ManeuverFailure
from pcflight.report.display import columns, shorten
from pcflight.report.records import Record, pair_record, risk_record
from pcflight.report.table import VERDICTS, counted, risk_cells, risk_heads
from pcflight.results import Risk

_NOT_ASSESSED = Risk(verdict="unknown", status="not_assessed")


def failure_record(failure: ManeuverFailure) -> Record:
    """One case. Only the pairs of the module that burns are given: the rest do not change."""
    burn, result = failure.maneuver, failure.assessment
    pairs = result.pairs if result else ()
    return {
        "maneuver": failure.index,
        "module": burn.module,
        "time_s": burn.time_s,
        "cluster": risk_record(result.cluster if result else _NOT_ASSESSED),
        "modules": [risk_record(module) for module in result.modules] if result else [],
        "pairs": [pair_record(pair) for pair in pairs if burn.module in pair.modules],
    }


def failure_table(failures: Sequence[ManeuverFailure], method: str) -> str:
    """The cluster's risk in each case."""
    rows = [("Burn of", "At (s)", "Verdict", *risk_heads(method))]
    rows += [
        (
            shorten(failure.maneuver.module, 20),
            f"{failure.maneuver.time_s:g}",
            VERDICTS[failure.verdict],
            *risk_cells(failure.assessment.cluster, method),
        )
        for failure in failures
        if failure.assessment
    ]
    lines = ["The cluster if one burn fails and the others fire:", *columns(rows, "<><>>>")]
    if rest := len(failures) - (len(rows) - 1):
        lines.append(f"... and {counted(rest, 'later burn')}, not assessed")
    return "\n".join(lines)


def failure_summary(failures: Sequence[ManeuverFailure]) -> list[str]:
    """A sentence on the cases that are at risk, and one on those that are unknown."""
    sentences = []
    for verdict, words in (("at-risk", "is AT RISK"), ("unknown", "has an UNKNOWN risk")):
        burns = [failure.maneuver for failure in failures if failure.verdict == verdict]
        if burns:
            others = f", or any of {counted(len(burns) - 1, 'other')}," if len(burns) > 1 else ""
            sentences.append(
                f"If the burn of {burns[0].module} at {burns[0].time_s:g} s{others} fails, "
                f"the cluster {words}."
            )
    return sentences
