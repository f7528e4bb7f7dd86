"""Control cycles: a source gives scenarios, an assessor assesses and checks them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from pcflight import Assessment, Plan, Scenario
from pcflight.cli.progress import Progress
from pcflight.report.records import Record
from pcflight_sim.comparison import Comparison
from pcflight_sim.gaussian import NavigationErrors


class Pilot(Protocol):
    """What acts on a cycle's assessment."""

    def request(self, assessment: Assessment) -> Scenario | None:
        """The scenario to plan for, with its `avoidance` settings, or None to ask for no plan."""

    def fly(self, plan: Plan) -> None:
        """Take the answer to that request."""


@dataclass(frozen=True)
class Cycle:
    """One assessment to make. `details` are further keys of its JSON object.

    What comes of a pilot's action is added to `details` when the next cycle is drawn.
    """

    label: str
    scenario: Scenario
    details: Record = field(default_factory=dict)
    pilot: Pilot | None = None


@dataclass(frozen=True)
class Run:
    """Cycles, and the assessment of each. `plans` go by the index of their cycle."""

    cycles: Sequence[Cycle]
    assessments: Sequence[Assessment]
    comparison: Comparison
    plans: Mapping[int, Plan] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    """`count` cycles, each called a `noun`, with sentences and JSON keys about their run."""

    cycles: Iterable[Cycle]
    count: int
    sentences: Callable[[Run], Sequence[str]]
    record: Callable[[Run], Record] = lambda run: {}
    noun: str = "cycle"


class Assessor(Protocol):
    """What assesses each cycle, and compares the result with a second implementation."""

    def assess(self, scenario: Scenario) -> tuple[Assessment, Comparison]: ...

    def plan(self, request: Scenario) -> tuple[Plan, Comparison]:
        """Plan avoidance, in the cycle that was assessed last."""

    def sentences(self, comparison: Comparison) -> Sequence[str]:
        """The closing lines of the report, given the comparison over all cycles."""

    def record(self) -> Record:
        """Further keys of the JSON object."""


def run_cycles(source: Source, assessor: Assessor) -> Run:
    cycles, assessments, comparison = [], [], Comparison()
    plans: dict[int, Plan] = {}
    for index, cycle in enumerate(Progress(source.count, f"{source.noun}s").track(source.cycles)):
        assessment, compared = assessor.assess(cycle.scenario)
        if cycle.pilot and (request := cycle.pilot.request(assessment)):
            plans[index], plan_compared = assessor.plan(request)
            compared += plan_compared
            cycle.pilot.fly(plans[index])
        cycles.append(cycle)
        assessments.append(assessment)
        comparison += compared.within(f"{source.noun} {cycle.label}")
    return Run(cycles, assessments, comparison, plans)


def estimates(nominal: Scenario, count: int, seed: int) -> Iterator[Scenario]:
    """The nominal cluster as navigation sees it, with a new error from its covariance each time."""
    errors, random = NavigationErrors(nominal), np.random.default_rng(seed)
    for _ in range(count):
        error = errors.of(random.standard_normal((1, *nominal.states.shape)))[0]
        yield replace(nominal, states=nominal.states + error)


def open_loop(nominal: Scenario, count: int, seed: int) -> Source:
    """Cycles that each start from the nominal geometry, as if control had restored it."""
    numbered = enumerate(estimates(nominal, count, seed), 1)
    return Source(
        (Cycle(str(number), scenario) for number, scenario in numbered),
        count,
        lambda run: [f"Each cycle assesses a new navigation estimate (seed {seed})."],
    )
