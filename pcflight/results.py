"""What an assessment gives. The field names are the JSON keys and those of the C structs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar, overload

from pcflight.errors import CAUSES
from pcflight.scenario import Array, Method

Verdict = Literal["clear", "at-risk", "unknown"]
MotionUsed = Literal["cw", "orbits"]

_OUTSIDE = "the published metrics are outside their range: "
WARNINGS = {
    "small_sigma": _OUTSIDE + "a position sigma is below the combined radius",
    "coarse_step": _OUTSIDE + "the pair moves more than two sigmas in one step",
    "disagrees": "the published pc_hybrid disagrees with pc by more than 10×",
    "work_limit": "the work limit stopped the refinement short; the verdict rests on upper",
    "overlap": "the modules overlap at the start",
    "curvature": "the orbit bends the errors so that pc is in doubt; the verdict rests on upper",
    "zero_radius": "the combined radius is 0, so neither module can be clear; give each its radius",
    "needs_orbits": "CW motion leaves out the orbit's curvature, which matters here; "
    'use motion "auto" or "orbits"',
    "no_drag": 'drag matters on this orbit and horizon, but "drag" is not among the state_forces',
    "no_radiation": "radiation pressure matters on this orbit and horizon, "
    'but "radiation" is not among the state_forces',
}
# These come with every pair, since they are about the scenario.
SCENARIO_WARNINGS = (WARNINGS["no_drag"], WARNINGS["no_radiation"])


def failure_warning(status: str) -> str:
    """The warning of a pair that could not be assessed."""
    return f"not assessed: {CAUSES.get(status, status)}"


@dataclass(frozen=True, kw_only=True)
class PairResult:
    """One pair. A value is None where it was not computed; `status` is "ok" or names a fault.

    `pc_counted` is what the pair counts for in its modules' verdicts: 1 after a fault or without a
    radius. `counts_as_upper` says that it has no `pc` to rely on. `warnings` are for people.
    """

    modules: tuple[str, str]
    status: str
    pc: float | None = None
    pc_error: float | None = None
    lower: float | None = None
    upper: float | None = None
    expected_contacts: float | None = None
    peak_time_s: float | None = None
    mahalanobis_distance: float | None = None
    mahalanobis_time_s: float | None = None
    pc_mahalanobis: float | None = None
    pc_instantaneous: float | None = None
    instantaneous_time_s: float | None = None
    pc_hybrid: float | None = None
    warnings: tuple[str, ...] = ()
    pc_counted: float = 1.0
    counts_as_upper: bool = False


@dataclass(frozen=True, kw_only=True)
class Risk:
    """Several pairs taken together. A pair without `pc` enters it and `pc_error` as its `upper`.

    A module is clear only if its `pc_counted` is at most the threshold.
    """

    verdict: Verdict
    status: str
    pc: float | None = None
    pc_error: float | None = None
    lower: float | None = None
    upper: float | None = None
    pc_mahalanobis: float | None = None
    pc_instantaneous: float | None = None
    pc_hybrid: float | None = None
    pc_counted: float = 1.0


@dataclass(frozen=True, kw_only=True)
class ModuleRisk(Risk):
    """All the pairs that one module is part of."""

    name: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Assessment:
    """A cluster's risk. Pairs come in the order (A, B), (A, C), ... (B, C), ...

    `motion` is "orbits" if any pair was integrated, else "cw"; None if the scenario was refused.
    """

    pairs: Sequence[PairResult]
    modules: Sequence[ModuleRisk]
    cluster: Risk
    method: Method
    threshold: float
    horizon_s: float
    steps: int
    early_exit: bool
    motion: MotionUsed | None = None

    def __repr__(self) -> str:
        key = "pc" if self.method == "refined" else "pc_hybrid"
        value = getattr(self.cluster, key)
        shown = "None" if value is None else f"{value:.3g}"
        return (
            f"Assessment(verdict={self.cluster.verdict!r}, {key}={shown}, "
            f"{len(self.modules)} modules, {self.horizon_s:.0f} s)"
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class History:
    """One pair at each step: the second module from the first, in RIC.

    `pc` is the probability of a contact up to each time; None with the published method. The
    other arrays are those of the published metrics: plain CW motion wherever that covers the
    scenario. Where the covariance is singular, the distance reads 0 and `pc_instantaneous` 1.
    """

    modules: tuple[str, str]
    time_s: Array
    position_m: Array
    covariance_m2: Array
    mahalanobis_distance: Array
    pc_instantaneous: Array
    pc: Array | None

    def __repr__(self) -> str:
        return f"History({self.modules!r}, {len(self.time_s)} times to {self.time_s[-1]:.0f} s)"


@dataclass(frozen=True)
class PublishedMetrics:
    """Eqs. 2 to 5 of Phillips and Hur-Diaz at one instant; probabilities are capped at 1."""

    mahalanobis_distance: float
    pc_mahalanobis: float
    pc_instantaneous: float
    pc_hybrid: float


_T = TypeVar("_T")


class Rows(Sequence[_T]):
    """A tuple whose items are built when read, so that a call pays only for what is looked at."""

    __slots__ = ("_build", "_count")

    def __init__(self, count: int, build: Callable[[int], _T]) -> None:
        self._count = count
        self._build = build

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> _T: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[_T, ...]: ...
    def __getitem__(self, index: int | slice) -> _T | tuple[_T, ...]:
        chosen = range(self._count)[index]
        return self._build(chosen) if isinstance(chosen, int) else tuple(map(self._build, chosen))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[type, tuple[tuple[_T, ...]]]:
        return tuple, (tuple(self),)
