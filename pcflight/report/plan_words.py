"""An avoidance plan in sentences, for its table and its picture."""

import math
from collections.abc import Sequence

from pcflight.avoidance.plan import Plan
from pcflight.errors import CAUSES
from pcflight.report.display import probability, shorten
from pcflight.report.table import counted
from pcflight.scenario import Maneuver

NOT_CLEARED = "NOT CLEARED"

_NAME_WIDTH = 40
_MOST_NAMES = 4
# Each cause in plain words, and what to try.
CAUSES_IN_WORDS = {
    "unfinished": ("the search was stopped before its end", "Let it finish."),
    "not-assessed": (
        "the risk could not be assessed",
        "Mend the input: pcflight assess names the module or the pair.",
    ),
    "no-module": ("some risk is beyond the modules that may burn", "Let more burn (--may-burn)."),
    "too-late": (
        "the risk comes before the window for the burn opens",
        "Try an earlier window (--earliest).",
    ),
    "limit": (
        "the search found no burn within the window and the limits",
        "Try {}.",
    ),
    "inconclusive": (
        "the inputs allow no verdict of clear, however low the probability",
        "Mend what the warnings name.",
    ),
    "not-confirmed": (
        "the search found burns, but a full assessment cleared none of them",
        "Try {}.",
    ),
}


def headline(plan: Plan) -> str:
    if plan.status == "no-plan":
        return "NO PLAN"
    words = "burn planned" if plan.status == "planned" else "no burn needed"
    return words if plan.after.verdict == "clear" else f"{words}, {NOT_CLEARED}"


def speed(value_m_s: float) -> str:
    return f"{value_m_s * 1e3:.3g} mm/s" if 0 < value_m_s < 0.9995 else f"{value_m_s:.4g} m/s"


def outcome_sentences(plan: Plan) -> list[str]:
    """What to fire and what it buys; or why there is no plan, how near it came, and what to try."""
    before, after = probability(plan.before.pc), probability(plan.after.pc)
    if plan.status == "no-plan":
        return _no_plan_sentences(plan)
    if plan.status == "not-needed":
        sentences = [f"The probability is within the target of {plan.target:g}."]
    else:
        sentences = [
            f"Fire {_burns(plan.maneuvers)}. That takes the probability from {before} to {after}, "
            f"for a target of {plan.target:g}."
        ]
    if plan.after.verdict != "clear":
        sentences.append(
            "That does not clear it: the probability cannot be relied on. See the warnings."
        )
    return sentences


def settings_sentences(plan: Plan) -> list[str]:
    """What the planner was allowed, and how far it looked."""
    settings, sentences = plan.settings, []
    if settings is None:
        return []
    if plan.horizon_s is not None:
        hold = f"{settings.hold_s:,.0f} s of it" if settings.hold_s else "none"
        sentences.append(
            f"The cluster is assessed for {plan.horizon_s:,.0f} s, {hold} past its horizon."
        )
    if plan.status == "not-needed":
        return sentences
    earliest, latest = (f"{time_s:,.0f}" for time_s in (settings.earliest_s, settings.latest_s))
    when = f"at {latest} s" if earliest == latest else f"from {earliest} to {latest} s"
    parts = [when + " (0 is closest approach)" * (plan.horizon_s is None)]
    if _few_may_burn(plan):
        names = [shorten(name, _NAME_WIDTH) for name in settings.modules or ()]
        few = len(names) <= _MOST_NAMES
        parts.append(f"by {' or '.join(names) if few else counted(len(names), 'module')}")
    parts += ["in-track only"] * settings.in_track_only
    if settings.min_delta_v_m_s:
        parts.append(f"each at least {speed(settings.min_delta_v_m_s)}")
    parts.append(f"at most {speed(settings.max_delta_v_m_s)} in all")
    share, fixed_m_s = settings.execution_sigma_fraction or 0.0, settings.execution_sigma_m_s
    errors = [f"{100 * share:.3g}%"] * bool(share) + [speed(fixed_m_s)] * bool(fixed_m_s)
    error = f"Execution error: {' and '.join(errors) or 'none'}."
    return [*sentences, f"Burns allowed: {', '.join(parts)}. {error}"]


def _burns(burns: Sequence[Maneuver]) -> str:
    total = speed(sum(math.hypot(*burn.delta_v_m_s) for burn in burns))
    return f"one burn of {total}" if len(burns) == 1 else f"{len(burns)} burns of {total} in all"


def _no_plan_sentences(plan: Plan) -> list[str]:
    why, advice = CAUSES_IN_WORDS.get(
        plan.cause or "", ("the flight core gives no known cause", "")
    )
    if plan.fault:
        why += f": {CAUSES.get(plan.fault, plan.fault)}"
    sentences = [f"There is nothing to fire: {why}."]
    target = f"for a target of {plan.target:g}"
    if plan.best_attempt:
        sentences.append(
            f"The best attempt, {_burns(plan.best_attempt)}, takes the probability from "
            f"{probability(plan.before.pc)} to {probability(plan.after.pc)}, {target}."
        )
    elif not plan.fault:
        sentences.append(f"The probability stays at {probability(plan.after.pc)}, {target}.")
    return [*sentences, advice.format(_remedies(plan))]


def _few_may_burn(plan: Plan) -> bool:
    modules = plan.settings and plan.settings.modules
    return bool(modules and plan.scenario and len(modules) < len(plan.scenario.names))


def _remedies(plan: Plan) -> str:
    """The limits that this plan had, and that could be eased."""
    settings = plan.settings
    remedies = {
        "a higher limit (--max-delta-v)": plan.cause == "limit",
        "a higher --effort": plan.cause == "not-confirmed" and plan.horizon_s,
        "an earlier or wider window": True,
        "more modules (--may-burn)": _few_may_burn(plan),
        "burns in any direction": settings and settings.in_track_only,
        "a smaller least impulse": settings and settings.min_delta_v_m_s,
        "a shorter --hold": settings and settings.hold_s,
    }
    *first, last = [*(text for text, applies in remedies.items() if applies), "a higher --target"]
    return f"{', '.join(first)} or {last}"
