"""The avoidance plans of a run, as a table."""

from collections.abc import Mapping, Sequence

from pcflight import Plan
from pcflight.report.display import MISSING, columns, paragraph, upper_bound
from pcflight.report.names import Names, fitted
from pcflight.report.plan_words import CAUSES_IN_WORDS
from pcflight.report.table import counted

_MOST_PLANS = 20
_HEADS = (
    *("Plan in\ncycle", "Status", "Risk\nbefore", "Risk\nafter", "Module", "After,\ns"),
    *("Radial,\nmm/s", "In-track,\nmm/s", "Cross,\nmm/s"),
)
_LEGEND = (
    "A plan's risk is what its worst module counts for, through the horizon and the hold, without "
    "the station-keeping burns of the modules at risk. Only a planned one is flown."
)


def plan_lines(plans: Sequence[tuple[str, Plan]], modules: Sequence[str]) -> list[str]:
    """A row for each burn of these plans, which come with their cycle's label."""
    if not plans:
        return []
    listed = plans[:_MOST_PLANS]

    def table(names: Names) -> list[str]:
        rows = [row for label, plan in listed for row in _rows(label, plan, names)]
        return columns([_HEADS, *rows], "<<>><>>>>")

    lines = fitted(modules, table)
    if len(plans) > len(listed):
        lines.append(f"... and {counted(len(plans) - len(listed), 'later plan')}; --json lists all")
    for label, plan in listed:
        if plan.status == "no-plan":
            cause, _remedy = CAUSES_IN_WORDS[plan.cause or "unfinished"]
            fault = f" ({plan.fault})" if plan.fault else ""
            lines += paragraph(f"No plan in cycle {label}: {cause}{fault}.")
    return [*lines, *paragraph(_LEGEND)]


def _rows(label: str, plan: Plan, names: Mapping[str, str]) -> list[list[str]]:
    after = upper_bound(plan.after.pc_counted) if plan.status == "planned" else MISSING
    head = [label, plan.status, upper_bound(plan.before.pc_counted), after]
    burns = [
        [names[burn.module], f"{burn.time_s:,.0f}", *(f"{v * 1e3:.2f}" for v in burn.delta_v_m_s)]
        for burn in plan.maneuvers
    ]
    first, *later = burns or [[MISSING] * (len(_HEADS) - len(head))]
    return [head + first, *([""] * len(head) + burn for burn in later)]
