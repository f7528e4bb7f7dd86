"""A run of control cycles as text, JSON and CSV."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from pcflight import Assessment, PairResult, Risk
from pcflight.report.display import MISSING, columns, paragraph, printable, shorten
from pcflight.report.records import FORMAT_VERSION, Record, assessment_record, risk_record
from pcflight.report.spreadsheet import ASSESSMENT_COLUMNS, assessment_rows, csv_text
from pcflight.report.table import VERDICTS, counted, risk_cells, risk_heads
from pcflight_sim.cycles import Cycle, Run
from pcflight_sim.totals import over_cycles

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CYCLES = 24
_MOST_ROWS = 12
_NAME_WIDTH = 11
_LEGENDS = {
    "refined": (
        "Probability is that of at least one contact. A pair that its upper bound clears has none, "
        "and enters a total with that bound. The totals take the cycles as independent; the "
        "bounds do not. The threshold applies to one module's probability in one cycle, so a "
        "clear row can show more."
    ),
    "published": (
        "These are the estimates of Phillips and Hur-Diaz, not bounds: with precise navigation "
        "they can miss a real risk. Totals take the cycles as independent."
    ),
}


def run_total(run: Run) -> Risk:
    return over_cycles([assessment.cluster for assessment in run.assessments])


def run_record(run: Run) -> Record:
    return {
        "format_version": FORMAT_VERSION,
        "cycles": [
            {"cycle": cycle.label} | cycle.details | assessment_record(assessment)
            for cycle, assessment in zip(run.cycles, run.assessments, strict=True)
        ],
        "total": risk_record(run_total(run)),
        "reference": {
            "values_compared": run.comparison.values_compared,
            "values_differing": run.comparison.values_differing,
        },
    }


def run_csv(record: Record) -> str:
    """The rows of `pcflight assess --csv` for each cycle, and one for the total."""
    rows = [row for cycle in record["cycles"] for row in assessment_rows(cycle)]
    rows.append(record["total"] | {"level": "total", "format_version": FORMAT_VERSION})
    return csv_text(("cycle", *(key for key in ASSESSMENT_COLUMNS if key != "file")), rows)


def run_figure(run: Run, title: str) -> "Figure":
    from pcflight.plot import cycles

    scenarios, labels = zip(*((cycle.scenario, cycle.label) for cycle in run.cycles), strict=True)
    return cycles(scenarios, run.assessments, labels=labels, title=title)


def run_table(
    run: Run, title: str, noun: str, opening: Sequence[str], closing: Sequence[str]
) -> str:
    """The verdict, then pairs, modules and cycles, between the given sentences."""
    first = run.assessments[0]
    settings = (
        f"{counted(len(run.assessments), noun)}, {first.horizon_s:,.0f} s ahead, "
        f"{first.method} method, threshold {first.threshold:g} per module and {noun}."
    )
    blocks = [
        [f"{printable(title)}: {_headline(run, noun)}", *_wrapped([*opening, settings])],
        _pair_lines(run.assessments),
        _module_lines(run.assessments),
        _cycle_lines(run),
        [*_warning_lines(run), *paragraph(_LEGENDS[first.method])],
        _wrapped(closing),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _wrapped(sentences: Sequence[str]) -> list[str]:
    return [line for sentence in sentences for line in paragraph(sentence)]


def _headline(run: Run, noun: str) -> str:
    verdict, assessments = run_total(run).verdict, run.assessments
    count = sum(assessment.cluster.verdict == verdict for assessment in assessments)
    return f"{VERDICTS[verdict]} in {count:,} of {counted(len(assessments), noun)}"


def _size(risk: Risk | PairResult) -> tuple[bool, bool, float]:
    """Failed ones rank highest, then refined ones: a bound that clears says little of the risk."""
    values = (risk.pc, risk.upper, risk.pc_hybrid, risk.pc_mahalanobis)
    value = next((value for value in values if value is not None), 0.0)
    return risk.status != "ok", risk.pc is not None, value


def _cells(risk: Risk, pairs: Sequence[PairResult], method: str) -> tuple[str, str, str]:
    """Without a refined pair, a combined `pc` would only repeat `upper`."""
    refined = any(pair.pc is not None for pair in pairs)
    return risk_cells(risk if refined else replace(risk, pc=None), method)


def _pair_name(pair: PairResult) -> str:
    return " / ".join(shorten(name, _NAME_WIDTH) for name in pair.modules)


def _riskiest(risks: Sequence[Risk], most: int) -> list[int]:
    """The places of the `most` riskiest, in their own order."""
    ranked = sorted(range(len(risks)), key=lambda i: (risks[i].verdict != "clear", _size(risks[i])))
    return sorted(ranked[-most:])


def _rest(count: int, most: int, noun: str) -> Iterator[str]:
    if count > most:
        yield f"... and {counted(count - most, 'more ' + noun)} of less risk; --json lists all"


def _pair_lines(assessments: Sequence[Assessment]) -> list[str]:
    method = assessments[0].method
    series = list(zip(*(assessment.pairs for assessment in assessments), strict=True))
    totals = [over_cycles(pairs) for pairs in series]
    rows = [("Pair, all cycles", *risk_heads(method))]
    for index in _riskiest(totals, _MOST_ROWS):
        rows.append((_pair_name(series[index][0]), *risk_cells(totals[index], method)))
    return [*columns(rows, "<>>>"), *_rest(len(totals), _MOST_ROWS, "pair")]


def _module_lines(assessments: Sequence[Assessment]) -> list[str]:
    method = assessments[0].method
    series = list(zip(*(assessment.modules for assessment in assessments), strict=True))
    totals = [over_cycles(modules) for modules in series]
    refined = [pair for each in assessments for pair in each.pairs if pair.pc is not None]
    rows = [("Module, all cycles", *risk_heads(method), "Worst verdict")]
    for index in _riskiest(totals, _MOST_ROWS):
        name, total = series[index][0].name, totals[index]
        cells = _cells(total, [pair for pair in refined if name in pair.modules], method)
        rows.append((shorten(name, 2 * _NAME_WIDTH), *cells, VERDICTS[total.verdict]))
    return [*columns(rows, "<>>><"), *_rest(len(totals), _MOST_ROWS, "module")]


def _cycle_lines(run: Run) -> list[str]:
    method, total = run.assessments[0].method, run_total(run)
    shown = _riskiest([assessment.cluster for assessment in run.assessments], _MOST_CYCLES)
    rows = [("Cycle", *risk_heads(method), "Verdict", "Riskiest pair")]
    rows += [_cycle_row(run.cycles[index], run.assessments[index]) for index in shown]
    pairs = [pair for assessment in run.assessments for pair in assessment.pairs]
    rows.append(("Total", *_cells(total, pairs, method), VERDICTS[total.verdict], ""))
    *lines, last = columns(rows, "<>>><<")
    return [*lines, *_rest(len(run.cycles), _MOST_CYCLES, "cycle"), last]


def _cycle_row(cycle: Cycle, assessment: Assessment) -> tuple[str, str, str, str, str, str]:
    pair, cluster = max(assessment.pairs, key=_size), assessment.cluster
    name = _pair_name(pair) if any(_size(pair)) else MISSING
    cells = _cells(cluster, assessment.pairs, assessment.method)
    return printable(cycle.label), *cells, VERDICTS[cluster.verdict], name


def _warning_lines(run: Run) -> list[str]:
    pairs = [pair for assessment in run.assessments for pair in assessment.pairs]
    counts = Counter(warning for pair in pairs for warning in pair.warnings)
    return [
        line
        for text, count in counts.items()
        for line in paragraph(f"{text} ({count:,} of {len(pairs):,} pair results).", "Note: ")
    ]
