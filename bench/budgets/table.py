"""The budgets table: its rows, the figures behind them, and its place in the guide."""

import re
import statistics
from collections.abc import Mapping
from dataclasses import dataclass

from .targets import ROOT

GUIDE = ROOT / "docs" / "flight.md"

Counts = Mapping[str, Mapping[str, int]]
"""By case, then by stage."""


@dataclass(frozen=True)
class Row:
    """The greatest, or the median, of one stage over the cases whose names match."""

    label: str
    cases: str
    stage: str
    budget: int | None = None
    median: bool = False

    def figure(self, counts: Counts) -> int:
        values = [each[self.stage] for name, each in counts.items() if re.match(self.cases, name)]
        return statistics.median_high(values) if self.median else max(values)


_SLICED = "(adverse-)?(cluster|pair)/|forces/|burns/|(adverse-)?plan/|dodge/"
ROWS = (
    Row("Published path", "published/", "total", 500_000),
    Row("Published path, adverse", "adverse-published/", "total", 1_000_000),
    Row("Screening with `upper`", "cluster/", "screening", 3_000_000),
    Row("Screening, adverse", "adverse-cluster/", "screening", 3_000_000),
    Row("Refining a pair, median", "pair/", "refining", 10_000_000, median=True),
    Row("Refining a pair, worst per orbit", "pair/", "refining per orbit", 50_000_000),
    Row("Refining a pair, adverse", "adverse-pair/", "refining", 50_000_000),
    Row("Least slice, worst", _SLICED, "slice", 200_000),
    Row("One unit of work, worst", _SLICED, "unit"),
    Row("Screening with J2, drag and density error", "forces/circles", "screening"),
    Row("Refining a pair with these forces", "forces/pair", "refining"),
    Row("Disc integral", "disc/typical", "total"),
    Row("Disc integral, adverse", "disc/", "total"),
    Row("Whole conjunction, fast", "conjunction/fast", "total"),
    Row("Whole conjunction, slow", "conjunction/slow", "total"),
    Row("Planning, cluster of four, median", "plan/", "total", 150_000_000, median=True),
    Row("Planning, until the first safe plan, median", "first-plan/", "first plan", median=True),
    Row("Planning, one fast conjunction in the plane, median", "dodge/", "total", 5_000_000, True),
    Row("Code, CW (bytes)", "memory/cw", "code", 98_304),
    Row("Code, whole library (bytes)", "memory/whole", "code"),
    Row("Code that the planner adds (bytes)", "memory/planner", "code"),
    Row("Stack bound, CW (bytes)", "memory/cw", "stack", 4_096),
    Row("Stack bound, planner (bytes)", "memory/planner", "stack", 4_096),
    Row("Stack bound, whole library (bytes)", "memory/whole", "stack", 4_096),
    Row("Workspace, CW (bytes)", "memory/cw", "workspace", 32_768),
    Row("Workspace, planning for four modules (bytes)", "plan/", "workspace"),
    Row("Workspace, planning for a conjunction (bytes)", "dodge/", "workspace"),
)


def figures(counts: Counts) -> dict[str, int]:
    return {row.label: row.figure(counts) for row in ROWS}


def markdown(by_target: Mapping[str, Mapping[str, int]]) -> str:
    """A figure over its budget is in bold."""
    lines = [
        ["Instructions, or bytes", "Budget", *by_target],
        ["---", *["--:"] * (1 + len(by_target))],
    ]
    for row in ROWS:
        values = [each[row.label] for each in by_target.values()]
        cells = [f"**{v:,}**" if row.budget and v > row.budget else f"{v:,}" for v in values]
        lines.append([row.label, f"{row.budget:,}" if row.budget else "", *cells])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def in_guide(table: str) -> str:
    """The guide's text with this table in place of its own."""
    return re.sub(r"\| Instructions, or bytes .*\n(\|.*\n)*", lambda _: table, GUIDE.read_text())
