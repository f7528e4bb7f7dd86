"""Which pairs a picture shows, and their course over time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pcflight._arguments import Array
from pcflight.cluster import history
from pcflight.errors import InputError
from pcflight.plot._text import short_names
from pcflight.report.figure import literal
from pcflight.report.risk_columns import urgency
from pcflight.results import Assessment, History, ModuleRisk, PairResult
from pcflight.scenario import MODULE_OPTIONS, Motion, Scenario, is_cw, mean_motion

MOST_COLORED = 6

_STEPS_PER_ORBIT = 120
_LEAST_STEPS = 480
_MOST_STEPS = 20_011  # a prime, so that the samples of a long horizon fall all round the orbit


def riskiest_module(assessment: Assessment) -> ModuleRisk:
    return max(assessment.modules, key=urgency)


@dataclass(frozen=True)
class Subject:
    """An assessed cluster. `sound` has the pairs that did not fail, the riskiest first.

    `focus` is the riskiest module; where a fault leaves them all unknown, one of the riskiest pair.
    """

    scenario: Scenario
    assessment: Assessment
    sound: list[PairResult]
    failed: list[PairResult]
    names: dict[str, str]
    focus: ModuleRisk

    @classmethod
    def of(cls, scenario: Scenario, assessment: Assessment) -> "Subject":
        if tuple(module.name for module in assessment.modules) != scenario.names:
            raise InputError("assessment: is of other modules than the scenario's")
        places = dict(zip(scenario.names, scenario.states[:, :3].tolist(), strict=True))

        def rank(pair: PairResult) -> tuple[float, float]:
            return -pair.pc_counted, math.dist(places[pair.modules[0]], places[pair.modules[1]])

        pairs = list(assessment.pairs)
        sound = sorted((pair for pair in pairs if pair.status == "ok"), key=rank)
        failed = [pair for pair in pairs if pair.status != "ok"]
        first = assessment.modules[scenario.names.index((sound or failed)[0].modules[0])]
        focus = first if failed else max(first, riskiest_module(assessment), key=urgency)
        return cls(scenario, assessment, sound, failed, short_names(scenario.names), focus)

    def label(self, *names: str) -> str:
        return literal(" / ".join(self.names[name] for name in names))

    def combined_radius_m(self, modules: tuple[str, str]) -> float:
        scenario = self.scenario
        return float(sum(scenario.radii_m[scenario.names.index(name)] for name in modules))

    def orbits(self) -> float:
        return self.assessment.horizon_s * mean_motion(self.scenario) / math.tau

    def risk_history(self, pair: PairResult) -> History:
        """The published metrics belong to the scenario's own grid; `pc` is the same on any."""
        published = self.assessment.method == "published"
        steps = min(self.assessment.steps, _MOST_STEPS) if published else self._steps()
        return history(self._alone(*pair.modules, steps), *pair.modules)

    def track(self, origin: str, other: str) -> tuple[Array, Array | None] | None:
        """Positions of `other` from `origin`, with covariances if those are usable."""
        try:
            alone = self._alone(origin, other, self._steps())
        except InputError:
            return None
        for scenario, has_covariance in _ways_to_track(alone):
            try:
                found = history(scenario, origin, other)
            except InputError:
                continue
            return found.position_m, found.covariance_m2 if has_covariance else None
        return None

    def _steps(self) -> int:
        return min(max(math.ceil(self.orbits() * _STEPS_PER_ORBIT), _LEAST_STEPS), _MOST_STEPS)

    def _alone(self, first: str, second: str, steps: int) -> Scenario:
        """The pair by itself, so that its cost does not grow with the cluster."""
        whole, names = self.scenario, (first, second)
        rows = [whole.names.index(name) for name in names]
        crosses = whole.cross_covariances
        own = {key: getattr(whole, key) for key in ("drag_area_to_mass_m2_kg", *MODULE_OPTIONS)}
        return replace(
            whole,
            names=names,
            states=whole.states[rows],
            covariances=whole.covariances[rows],
            radii_m=whole.radii_m[rows],
            # Another module's burn or noise puts this pair on integrated orbits too.
            motion=whole.motion if is_cw(whole) else "orbits",
            cross_covariances={key: crosses[key] for key in (names, names[::-1]) if key in crosses},
            maneuvers=tuple(burn for burn in whole.maneuvers if burn.module in names),
            horizon_s=self.assessment.horizon_s,
            horizon_orbits=None,
            step_s=self.assessment.horizon_s / steps,
            **{key: values[rows] for key, values in own.items() if values is not None},
        )


def _ways_to_track(pair: Scenario) -> Iterator[tuple[Scenario, bool]]:
    """Scenarios whose history has the pair's track, the best first; and if it has its errors."""
    # The history of "auto" is plain CW motion, which can pass far from a contact that `pc` sees.
    curved = pair.motion == "auto" and pair.method == "refined"
    motions: tuple[Motion, ...] = ("orbits", "cw") if curved else (pair.motion,)
    for motion in motions:
        quick = replace(pair, motion=motion, method="published", verdict_only=False)
        yield quick, True
        if pair.method == "refined":  # which alone takes a position that is exact at some time
            yield replace(quick, method="refined", effort=1), True
        yield (
            replace(quick, covariances=np.eye(6), radii_m=np.zeros(2), cross_covariances={}),
            False,
        )
