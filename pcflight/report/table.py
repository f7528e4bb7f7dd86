"""An assessment as text for a person."""

from collections import Counter
from collections.abc import Sequence

from pcflight.report.display import (
    MISSING,
    columns,
    paragraph,
    printable,
    probability,
    upper_bound,
)
from pcflight.report.names import Names, fitted, pair_name
from pcflight.report.risk_columns import VERDICTS, RiskColumns, estimate, urgency
from pcflight.results import SCENARIO_WARNINGS, Assessment, PairResult

_MOST_PAIRS = 15
_MOST_MODULES = 32
_NOTE_MARKS = "abcdefghijklmnopqrstuvwxyz"
_TELLING_SHARE = 0.01  # of the cluster's probability: the bounds in it are named from here on
_PEAKS = {
    "refined": "Peak is when a contact is likeliest.",
    "published": "Peak is when the distance is least.",
}


def assessment_table(
    assessment: Assessment, title: str = "Cluster", remarks: Sequence[str] = (), extra: str = ""
) -> str:
    """The verdict, the modules, the riskiest pairs, and each warning once.

    `remarks` are sentences to go under the verdict; `extra` is a block to go before the legend.
    """
    pairs = sorted(assessment.pairs, key=urgency, reverse=True)
    counts = Counter(warning for pair in pairs for warning in pair.warnings)
    remarks = [*remarks, *(f"Warning: {text}." for text in SCENARIO_WARNINGS if text in counts)]
    notes = (text for text in counts if text not in SCENARIO_WARNINGS)
    marks = dict(zip(notes, _NOTE_MARKS, strict=False))
    shown = RiskColumns.of(assessment)
    blocks = [
        _summary(assessment, title, pairs) + [line for text in remarks for line in paragraph(text)],
        _module_lines(assessment, pairs, shown),
        _pair_lines(assessment, pairs, shown, marks),
        [
            line
            for text, mark in marks.items()
            for line in paragraph(f"{text} ({counted(counts[text], 'pair')})", f"{mark}: ")
        ],
        extra.splitlines(),
        paragraph(f"{shown.legend()} {_PEAKS[assessment.method]}"),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _summary(assessment: Assessment, title: str, pairs: Sequence[PairResult]) -> list[str]:
    lines = [f"{printable(title)}: {VERDICTS[assessment.cluster.verdict]}"]
    lines += paragraph(settings_sentence(assessment))
    failed = [pair for pair in pairs if pair.status != "ok"]
    if not failed:
        return lines + paragraph(cluster_sentence(assessment))
    for status, count in Counter(pair.status for pair in failed).items():
        pair = next(pair for pair in failed if pair.status == status)
        others = f" and {counted(count - 1, 'more pair')}" if count > 1 else ""
        lines += paragraph(f"{' / '.join(pair.modules)}{others} {'; '.join(pair.warnings)}.")
    return lines


def settings_sentence(assessment: Assessment) -> str:
    seconds = assessment.horizon_s
    span = f"{seconds:,.0f} s" if seconds >= 100 else f"{seconds:.3g} s"
    return (
        f"{len(assessment.modules)} modules over {span}, {assessment.method} method, "
        f"threshold {assessment.threshold:g} per module."
    )


def cluster_sentence(assessment: Assessment) -> str:
    cluster = assessment.cluster
    start = "Probability of any contact in the cluster:"
    if cluster.status != "ok":
        return f"Not assessed: {cluster.status}."
    if cluster.verdict == "unknown":
        return f"{start} not known."
    if assessment.early_exit:
        return (
            f"Cleared by the Mahalanobis probability alone: {probability(cluster.pc_mahalanobis)}."
        )
    if assessment.method == "published":
        return f"{start} {probability(cluster.pc_hybrid)} (hybrid estimate)."
    if (pc := estimate(cluster)) is None:
        return f"{start} at most {upper_bound(cluster.upper)}."
    error = f" +/- {cluster.pc_error:.1e}" if cluster.pc_error else ""
    sentences = [f"{start} {probability(pc)}{error}."]
    bounds = sum(pair.upper or 0.0 for pair in assessment.pairs if pair.pc is None)
    if _TELLING_SHARE * pc < bounds <= pc:
        sentences.append(f"Of that, {probability(bounds)} is the upper bounds of cleared pairs.")
    if any(pair.counts_as_upper and pair.pc is not None for pair in assessment.pairs):
        sentences.append(f"That is in doubt, and counts as {upper_bound(cluster.pc_counted)}.")
    return " ".join(sentences)


def _module_lines(
    assessment: Assessment, pairs: Sequence[PairResult], shown: RiskColumns
) -> list[str]:
    modules, cluster = list(assessment.modules), assessment.cluster
    own: dict[str, list[PairResult]] = {module.name: [] for module in modules}
    for pair in pairs:
        for name in pair.modules:
            own[name].append(pair)
    if len(modules) > _MOST_MODULES:
        modules.sort(key=urgency, reverse=True)
    listed = modules[:_MOST_MODULES]
    values = {
        each.name: [shown.verdict(each), *shown.cells(each, own[each.name])] for each in listed
    }
    total = ["Cluster", shown.verdict(cluster), *shown.cells(cluster, pairs)]

    def table(names: Names) -> list[str]:
        rows = [[names[name], *cells] for name, cells in values.items()]
        return columns([["Module", "Verdict", *shown.heads], *rows, total], "<<" + shown.align)

    *lines, last = fitted(list(own), table)
    if rest := Counter(VERDICTS[module.verdict] for module in modules[_MOST_MODULES:]):
        verdicts = ", ".join(f"{count} {verdict}" for verdict, count in rest.items())
        lines.append(f"... and {counted(rest.total(), 'more module')}: {verdicts}")
    return [*lines, last, *shown.footnotes([*listed, cluster])]


def _pair_lines(
    assessment: Assessment, pairs: Sequence[PairResult], shown: RiskColumns, marks: dict[str, str]
) -> list[str]:
    def row(pair: PairResult, names: Names) -> list[str]:
        peak = pair.peak_time_s if assessment.method == "refined" else pair.mahalanobis_time_s
        return [
            pair_name(pair.modules, names),
            *shown.cells(pair, [pair]),
            MISSING if peak is None else f"{peak:.0f}",
            "".join(marks.get(warning, "") for warning in pair.warnings),
        ]

    def table(names: Names) -> list[str]:
        heads = ["Pair", *shown.heads, "Peak\n(s)", "Notes" if marks else ""]
        rows = [row(pair, names) for pair in pairs[:_MOST_PAIRS]]
        return columns([heads, *rows], f"<{shown.align}><")

    lines = fitted([module.name for module in assessment.modules], table)
    if len(pairs) > _MOST_PAIRS:
        rest = counted(len(pairs) - _MOST_PAIRS, "more pair")
        lines.append(f"... and {rest}, none ranked higher; --json lists all")
    return lines
