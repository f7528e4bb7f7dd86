"""An avoidance plan as text: what to fire, and what it buys."""

import math
from collections import Counter
from collections.abc import Sequence

from pcflight.avoidance.plan import Plan
from pcflight.formats.ccsds.dates import Date
from pcflight.report.conjunction import amount
from pcflight.report.display import MISSING, columns, paragraph, printable, probability
from pcflight.report.names import Names, fitted
from pcflight.report.plan_words import headline, outcome_sentences, settings_sentences
from pcflight.report.risk_columns import VERDICTS
from pcflight.report.table import counted

_LINE = "{:27}  {:>11}  {:>9}  {:>8}  {:>8}  {:>8}  {}"
LINE_HEAD = _LINE.format("Plan", "Burn (mm/s)", "At (s)", "Before", "After", "Warnings", "File")


def plan_table(
    plan: Plan, title: str, remarks: Sequence[str] = (), zero: Date | None = None
) -> str:
    """The outcome, the burns, the risks and the warnings. `zero` is the date of time 0."""
    blocks = [
        [f"{printable(title)}: {headline(plan)}", *_wrapped([*remarks, *outcome_sentences(plan)])],
        _burn_lines(plan, zero),
        _risk_lines(plan),
        _threat_lines(plan),
        _wrapped(settings_sentences(plan)),
        [line for text in plan.warnings for line in paragraph(text, "warning: ")],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def plan_line(plan: Plan, title: str) -> str:
    """One line under `LINE_HEAD`."""
    burns = plan.maneuvers
    return _LINE.format(
        headline(plan) + (f": {plan.cause}" if plan.cause else ""),
        _millimetres(plan.delta_v_m_s) if burns else MISSING,
        f"{burns[0].time_s:,.0f}" if burns else MISSING,
        probability(plan.before.pc),
        probability(plan.after.pc),
        len(plan.warnings) or "",
        printable(title),
    )


def batch_summary(headlines: Counter[str | None]) -> str:
    """The last lines under `LINE_HEAD`. Inputs without a headline could not be used."""
    counts = [f"{count:,} {words or 'UNUSABLE'}" for words, count in headlines.most_common()]
    text = (
        f"{counted(headlines.total(), 'input')}: {'; '.join(counts)}. For the burns and the "
        "warnings, name a file or use --json or --csv."
    )
    return "\n".join(["", *paragraph(text)])


def _wrapped(sentences: Sequence[str]) -> list[str]:
    return [line for text in sentences for line in paragraph(text)]


def _millimetres(value_m_s: float) -> str:
    return f"{round(value_m_s * 1e3, 3) + 0.0:,.3f}"  # the sum turns -0 into 0


def _utc(zero: Date, time_s: float) -> str:
    try:
        return str(zero.plus(time_s))[:21]
    except OverflowError:
        return MISSING


def _burn_lines(plan: Plan, zero: Date | None) -> list[str]:
    if not plan.maneuvers:
        return []
    heads = [f"{name}\n(mm/s)" for name in ("Radial", "In-track", "Cross-track", "Size", "Sigma")]
    dated = [] if zero is None else [zero]

    def table(names: Names) -> list[str]:
        rows = [["Burn of", "At (s)", *["At (UTC)" for _ in dated], *heads]]
        for burn in plan.maneuvers:
            values = (*burn.delta_v_m_s, math.hypot(*burn.delta_v_m_s), max(burn.sigma_m_s))
            times = [f"{burn.time_s:,.1f}", *(_utc(date, burn.time_s) for date in dated)]
            rows.append([names[burn.module], *times, *map(_millimetres, values)])
        return columns(rows, "<" + ">" * (len(rows[0]) - 1))

    return fitted(list(dict.fromkeys(burn.module for burn in plan.maneuvers)), table)


def _risk_lines(plan: Plan) -> list[str]:
    cases = {"Without a burn": plan.before}
    if plan.best_attempt:
        cases["Best attempt"] = plan.after
    elif len(plan.maneuvers) == 1:
        cases |= {"With the burn": plan.after, "If it fails": plan.if_failed}
    elif plan.maneuvers:
        cases |= {"With the burns": plan.after, "If one fails": plan.if_failed}
    rows = [
        (name, VERDICTS[risk.verdict], probability(risk.pc), probability(risk.pc_counted))
        for name, risk in cases.items()
    ]
    return columns([("Worst risk", "Verdict", "Pc", "Counts as"), *rows], "<<>>")


def _threat_lines(plan: Plan) -> list[str]:
    if not plan.threats or not plan.maneuvers:
        return []
    heads = ["Miss (m)\nbefore", "Miss (m)\nafter", "Pc\nbefore", "Pc\nafter", "Verdict\nafter"]

    def table(names: Names) -> list[str]:
        rows = [
            [
                *(str(number), names[threat.module], f"{threat.time_s:,.1f}"),
                *(amount(result.miss_distance_m) for result in (threat.before, threat.after)),
                *(probability(result.pc) for result in (threat.before, threat.after)),
                VERDICTS[threat.after.verdict],
            ]
            for number, threat in enumerate(plan.threats, 1)
        ]
        return columns([["Conjunction", "Of", "At (s)", *heads], *rows], "<<>>>>><")

    return fitted(list(dict.fromkeys(threat.module for threat in plan.threats)), table)
