"""Risk over several cycles, by the rules with which the core combines pairs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pcflight import PairResult, Risk, kernels
from pcflight.results import Verdict

Part = Risk | PairResult

_WORST_FIRST: tuple[Verdict, ...] = ("unknown", "at-risk", "clear")


def over_cycles(parts: Sequence[Part]) -> Risk:
    """One pair, module or cluster over all cycles, with the verdict of its worst cycle.

    `upper` is the sum and `lower` the greatest, which holds however the cycles depend on each
    other. The rest follow Eq. 7, which takes them as independent. A cycle without `pc` enters
    with its `upper`.
    """
    verdicts = {part.verdict for part in parts if isinstance(part, Risk)}
    status = next((part.status for part in parts if part.status != "ok"), "ok")
    total = Risk(verdict=next((v for v in _WORST_FIRST if v in verdicts), "unknown"), status=status)
    lowers = [part.lower for part in parts if part.lower is not None]
    uppers = [_upper(part) for part in parts]
    if lowers:
        total = replace(total, lower=max(lowers), upper=min(_sum_rounded_up(uppers), 1.0))
    pc = _combined(parts, "pc")
    if pc is not None and total.lower is not None and total.upper is not None:
        error = min(sum(part.pc_error or 0.0 for part in parts), 1.0)
        total = replace(total, pc=min(max(pc, total.lower), total.upper), pc_error=error)
    return replace(
        total,
        pc_mahalanobis=_combined(parts, "pc_mahalanobis"),
        pc_instantaneous=_combined(parts, "pc_instantaneous"),
        pc_hybrid=_combined(parts, "pc_hybrid"),
    )


def _combined(parts: Sequence[Part], key: str) -> float | None:
    values = [getattr(part, key) for part in parts]
    if all(value is None for value in values):
        return None
    return kernels.combine(
        [
            _upper(part) if value is None else value
            for part, value in zip(parts, values, strict=True)
        ]
    )


def _upper(part: Part) -> float:
    return 1.0 if part.upper is None else part.upper


def _sum_rounded_up(values: Sequence[float]) -> float:
    total = math.fsum(values)
    return math.nextafter(total, math.inf) if math.fsum([*values, -total]) > 0 else total
