"""An assessment as text for a person, within 80 columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pcflight.report.display import (
    MISSING,
    columns,
    lower_bound,
    paragraph,
    printable,
    probability,
    shorten,
    upper_bound,
)
from pcflight.results import Assessment, PairResult, Risk

VERDICTS = {"clear": "clear", "at-risk": "AT RISK", "unknown": "UNKNOWN"}

_MOST_PAIRS = 15
_MOST_MODULES = 40
_NAME_WIDTH = 28
_PAIR_NAME_WIDTH = 12
_NOTE_MARKS = "abcdefghijklmnopqrstuvwxyz"
_HEADS = {
    "refined": ("Probability", "At least", "At most"),
    "published": ("Hybrid", "Mahalanobis", "Instant"),
}
_LEGENDS = {
    "refined": (
        "Probability is that of at least one contact; it is left out where the upper bound is "
        "enough to clear a pair. Peak is when a contact is likeliest."
    ),
    "published": (
        "These are the estimates of Phillips and Hur-Diaz (Eqs. 5, 3 and 4), not bounds: with "
        "precise navigation they can miss a real risk. The refined method gives bounds."
    ),
}


def assessment_table(
    assessment: Assessment, title: str = "Cluster", remarks: Sequence[str] = (), extra: str = ""
) -> str:
    """The verdict, the modules, the riskiest pairs, and each warning once.

    `remarks` are sentences to go under the verdict; `extra` is a block to go before the legend.
    """
    pairs = sorted(assessment.pairs, key=_urgency)
    counts = Counter(warning for pair in pairs for warning in pair.warnings)
    marks = dict(zip(counts, _NOTE_MARKS, strict=False))
    blocks = [
        _summary(assessment, title, pairs) + [line for text in remarks for line in paragraph(text)],
        _module_lines(assessment),
        _pair_lines(assessment, pairs, marks),
        [
            line
            for text, mark in marks.items()
            for line in paragraph(f"{text} ({counted(counts[text], 'pair')})", f"{mark}: ")
        ],
        extra.splitlines(),
        paragraph(_LEGENDS[assessment.method]),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def risk_heads(method: str) -> tuple[str, str, str]:
    """The column heads that go with `risk_cells`."""
    return _HEADS[method]


def risk_cells(risk: Risk | PairResult, method: str) -> tuple[str, str, str]:
    """The three probabilities that a method's verdict is read from."""
    if risk.status != "ok":
        return MISSING, MISSING, MISSING
    if method == "refined":
        return probability(risk.pc), lower_bound(risk.lower), upper_bound(risk.upper)
    return (
        probability(risk.pc_hybrid),
        probability(risk.pc_mahalanobis),
        probability(risk.pc_instantaneous),
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _urgency(risk: Risk | PairResult) -> tuple[bool, float]:
    values = (risk.pc, risk.upper, risk.pc_hybrid, risk.pc_mahalanobis)
    return risk.status == "ok", -next((value for value in values if value is not None), 0.0)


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
    if assessment.early_exit:
        return (
            f"Cleared by the Mahalanobis probability alone: {probability(cluster.pc_mahalanobis)}."
        )
    if assessment.method == "published":
        return f"{start} {probability(cluster.pc_hybrid)} (hybrid estimate)."
    if cluster.pc is None or all(pair.pc is None for pair in assessment.pairs):
        return f"{start} at most {upper_bound(cluster.upper)}."
    error = f" +/- {cluster.pc_error:.1e}" if cluster.pc_error else ""
    # The error leaves these bounds out, so it alone would overstate how well the total is known.
    bounds = sum(pair.upper or 0.0 for pair in assessment.pairs if pair.pc is None)
    if max(cluster.pc_error or 0.0, cluster.pc / 100) < bounds <= cluster.pc:
        error += f", of which {probability(bounds)} is the upper bounds of cleared pairs"
    return f"{start} {probability(cluster.pc)}{error}."


def _module_lines(assessment: Assessment) -> list[str]:
    modules = list(assessment.modules)
    if len(modules) > _MOST_MODULES:
        modules.sort(key=_urgency)
    refined = {name for pair in assessment.pairs if pair.pc is not None for name in pair.modules}
    rows = [("Module", "Verdict", *risk_heads(assessment.method))]
    for module in modules[:_MOST_MODULES]:
        # Without a refined pair, a combined `pc` would only repeat `upper`.
        shown = module if module.name in refined else replace(module, pc=None)
        cells = risk_cells(shown, assessment.method)
        rows.append((shorten(module.name, _NAME_WIDTH), VERDICTS[module.verdict], *cells))
    lines = columns(rows, "<<>>>")
    if rest := Counter(VERDICTS[module.verdict] for module in modules[_MOST_MODULES:]):
        verdicts = ", ".join(f"{count} {verdict}" for verdict, count in rest.items())
        lines.append(f"... and {counted(rest.total(), 'more module')}: {verdicts}")
    return lines


def _pair_lines(
    assessment: Assessment, pairs: Sequence[PairResult], marks: dict[str, str]
) -> list[str]:
    method = assessment.method
    names = _short_names(assessment)
    rows = [("Pair", *risk_heads(method), "Peak (s)", "Notes" if marks else "")]
    for pair in pairs[:_MOST_PAIRS]:
        peak = pair.peak_time_s if method == "refined" else pair.mahalanobis_time_s
        rows.append(
            (
                " / ".join(names[name] for name in pair.modules),
                *risk_cells(pair, method),
                MISSING if peak is None else f"{peak:.0f}",
                "".join(marks.get(warning, "") for warning in pair.warnings),
            )
        )
    lines = columns(rows, "<>>>><")
    if len(pairs) > _MOST_PAIRS:
        rest = counted(len(pairs) - _MOST_PAIRS, "more pair")
        lines.append(f"... and {rest}, none ranked higher; --json lists all")
    return lines


def _short_names(assessment: Assessment) -> dict[str, str]:
    """Names for the pair column. Where cutting would make two alike, all stay whole."""
    names = [module.name for module in assessment.modules]
    short = {name: shorten(name, _PAIR_NAME_WIDTH) for name in names}
    if len(set(short.values())) == len(names):
        return short
    return {name: printable(name) for name in names}
