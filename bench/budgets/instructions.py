"""Count the instructions of calls on an emulated CPU."""

import bisect
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pcflight._core import lib
from pcflight._structs import status_name

from .calls import Call, source
from .targets import PROGRAM, Target, ToolError, call

# The header exempts a planner's slice that works on a threat's conjunction from the bound on work.
_ON_A_CONJUNCTION = ("pcf_assess_conjunction", "pcf_find_plane", "pcf_start_curved")


@dataclass(frozen=True)
class Cost:
    """Of one entry into the library."""

    instructions: int
    status: int
    work: int
    has_plan: bool
    stack_bytes: int
    """As far as the whole call was seen to touch it; 0 before its last slice."""
    busiest: str
    """The function with the busiest loop."""
    is_on_a_conjunction: bool


def measure(target: Target, calls: Sequence[Call]) -> tuple[list[list[Cost]], Counter[str]]:
    """The costs of each call (one, or one per slice), and the instructions in each function."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "calls.c").write_text(source(calls))
        program = target.link([PROGRAM / "measure.c", folder / "calls.c"], folder / "measure")
        call("cc", "-O2", "-shared", "-fPIC", PROGRAM / "counter.c", "-o", folder / "counter.so")
        functions = _functions(target, program)
        begin, end = (
            next(address for address, function in functions if function == mark)
            for mark in ("measure_begin", "measure_end")
        )
        plugin = f"{folder}/counter.so,begin={begin},end={end},out={folder}/counts"
        plugin += "".join(f",watch={at}" for at, name in functions if name in _ON_A_CONJUNCTION)
        lines = target.run(program, "-plugin", plugin)
        records = [line.split() for line in (folder / "counts").read_text().splitlines()]

    costs: list[list[Cost]] = [[] for _ in calls]
    counts = [record[1:] for record in records if record[0] == "call"]
    for line, (count, busiest, seen) in zip(lines, counts, strict=True):
        number, status, work, outcome, stack = (int(word, 16) for word in line.split())
        if status not in (lib.PCF_OK, lib.PCF_RUNNING, lib.PCF_SCREENED):
            raise ToolError(f"{calls[number].body.splitlines()[-1]} gave {status_name(status)}")
        has_plan = outcome == lib.PCF_PLANNED
        if calls[number].plans and status == lib.PCF_OK and not has_plan:
            raise ToolError(f"call {number} ended without burns to fire")
        costs[number].append(
            Cost(int(count), status, work, has_plan, stack, _at(functions, busiest), seen == "1")
        )

    profile: Counter[str] = Counter()
    for _, address, executed in (record for record in records if record[0] == "block"):
        profile[_at(functions, address)] += int(executed)
    return costs, +profile


def _at(functions: list[tuple[int, str]], address: str) -> str:
    return functions[bisect.bisect(functions, int(address), key=lambda each: each[0]) - 1][1]


def _functions(target: Target, program: Path) -> list[tuple[int, str]]:
    rows = (line.split() for line in call(f"{target.prefix}nm", "-n", program).splitlines())
    return [(int(row[0], 16), row[2]) for row in rows if len(row) == 3 and row[1] in "tTW"]


def stages(costs: Sequence[Cost], orbits: float) -> dict[str, int]:
    """Instructions in all and, for a call in slices, by stage, per slice and per unit of work."""
    counts = [cost.instructions for cost in costs]
    if len(costs) == 1:
        return {"total": counts[0]}
    bounded = [cost for cost in costs if not cost.is_on_a_conjunction]
    sliced = {
        "total": sum(counts),
        "slice": max(cost.instructions for cost in bounded),
        "unit": max(cost.instructions // cost.work for cost in bounded if cost.work),
    }
    if costs[-1].has_plan:
        first = 1 + [cost.has_plan for cost in costs].index(True)
        return sliced | {"first plan": sum(counts[:first])}
    screened = 1 + [cost.status == lib.PCF_RUNNING for cost in costs].index(False)
    return sliced | {
        "screening": sum(counts[:screened]),
        "refining": sum(counts[screened:]),
        "refining per orbit": round(sum(counts[screened:]) / orbits),
    }
