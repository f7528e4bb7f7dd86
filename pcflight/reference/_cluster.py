"""The staged algorithm of Phillips and Hur-Diaz."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from pcflight.errors import refusal
from pcflight.reference import _published
from pcflight.reference._checks import Fault
from pcflight.reference._pairs import Grid, Pair
from pcflight.results import Assessment, History, ModuleRisk, PairResult, Risk
from pcflight.scenario import Scenario, pair_indices

_COMBINED = ("pc_mahalanobis", "pc_instantaneous", "pc_hybrid")
_FULL_MATRIX = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


@np.errstate(all="ignore")
def assess(scenario: Scenario) -> Assessment:
    """What `pcflight.assess` gives with `method="published"`, whatever the scenario's method."""
    grid, threshold = Grid(scenario), float(scenario.threshold)
    pairs = [Pair(grid, *two).result() for two in combinations(range(len(scenario.names)), 2)]
    risks = [
        _risk([pair for pair in pairs if name in pair.modules], fault, threshold)
        for name, fault in zip(scenario.names, grid.faults, strict=True)
    ]
    # The paper's step 6: Eq. 3 alone may clear every module.
    early_exit = all(r.pc_mahalanobis is not None and r.pc_mahalanobis <= threshold for r in risks)
    if early_exit:
        risks = [replace(risk, verdict="clear") for risk in risks]
    cluster = _risk(pairs, None, threshold)
    if cluster.status == "ok":
        at_risk = any(risk.verdict == "at-risk" for risk in risks)
        cluster = replace(cluster, verdict="at-risk" if at_risk else "clear")
    return Assessment(
        pairs=tuple(pairs),
        modules=tuple(
            ModuleRisk(name=name, **vars(risk))
            for name, risk in zip(scenario.names, risks, strict=True)
        ),
        cluster=cluster,
        method="published",
        threshold=threshold,
        horizon_s=grid.horizon_s,
        steps=grid.steps,
        early_exit=early_exit,
    )


def _risk(pairs: Sequence[PairResult], own_fault: Fault, threshold: float) -> Risk:
    if fault := own_fault or next((pair.status for pair in pairs if pair.status != "ok"), None):
        return Risk(verdict="unknown", status=fault)
    values = {key: _published.any_of(getattr(pair, key) for pair in pairs) for key in _COMBINED}
    clear = max(values["pc_hybrid"], values["pc_instantaneous"]) <= threshold
    return Risk(verdict="clear" if clear else "at-risk", status="ok", **values)


@np.errstate(all="ignore")
def history(scenario: Scenario, first: str, second: str) -> History:
    """What `pcflight.history` gives with `method="published"`, whatever the scenario's method."""
    one, other = pair_indices(scenario, first, second)
    pair = Pair(Grid(scenario), min(one, other), max(one, other))
    if fault := pair.fault():
        raise refusal(f"modules {first!r} and {second!r}", fault)
    # Adding zero turns −0 into 0.
    position, covariance = (rows.T[:-1] + 0.0 for rows in pair.motion)
    log_instant = _published.log_instantaneous(pair.metrics.exponent, pair.radius_m)
    return History(
        modules=(first, second),
        time_s=pair.grid.time_s,
        position_m=position if one < other else 0.0 - position,
        covariance_m2=covariance[:, _FULL_MATRIX],
        mahalanobis_distance=np.sqrt(pair.metrics.square_distance),
        pc_instantaneous=_published.capped_exp(log_instant),
        pc=None,
    )
