"""`pcflight avoid --write`: the scenario with its burns added, and only if it is then clear."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from pcflight.avoidance.plan import Plan
from pcflight.cli.batch import explain, interruptible, note
from pcflight.cluster import assess
from pcflight.errors import InputError
from pcflight.formats.scenario.reader import parse_scenario
from pcflight.formats.scenario.writer import edited_toml, scenario_json, scenario_toml
from pcflight.report.output import check_destination, write_whole
from pcflight.scenario import Scenario, horizon, mean_motion

_COMMENT = "Planned by pcflight avoid"
_TOLD = ("motion", "method", "horizon_s")  # the settings that may have to change


def check_write(path: str, inputs: Iterable[str]) -> None:
    """Refuse, before any work is done, a file that cannot be written or that is an input."""
    if not path.lower().endswith((".toml", ".json")):
        raise InputError(
            f"--write: takes the name of a file that ends in .toml or .json, not {path}"
        )
    check_destination(path, inputs)


def write_scenario(path: str, label: str, plan: Plan, text: str | None) -> bool:
    """`text` is that of the scenario's own file. A failure is only reported, and gives False."""
    if plan.status == "no-plan":
        older = "; the file of that name is an older one" * Path(path).is_file()
        note(f"note: {label}: there is no plan, so {path} is not written{older}")
        return True
    try:
        with interruptible():
            content, remarks = _clear_content(path, plan, text)
        write_whole(path, content)
    except BrokenPipeError:
        raise
    except Exception as error:
        note(f"error: {label}: {path} is not written: {explain(error)}")
        return False
    note("; ".join([f"note: {label}: wrote {path}", *remarks]))
    return True


def _clear_content(path: str, plan: Plan, text: str | None) -> tuple[str, list[str]]:
    """The first content that `pcflight assess` finds clear, and what else it changes."""
    given, flown = plan.scenario, plan.flown
    if given is None or flown is None:
        raise InputError("there is no scenario")
    for scenario in _nearer_the_plan(flown, plan):
        remarks = [
            f"its {key} is now {getattr(scenario, key)!r}, as in the plan"
            for key in _TOLD
            if getattr(scenario, key) != getattr(given, key)
        ]
        if path.lower().endswith(".json"):
            content = scenario_json(scenario)
        else:
            edited = None if text is None else edited_toml(text, scenario, _COMMENT)
            content = edited or scenario_toml(scenario)
            if edited is None and "#" in (text or ""):
                remarks.append("the comments could not be kept")
        if assess(parse_scenario(content).scenario).cluster.verdict == "clear":
            return content, remarks
    if plan.target > flown.threshold:
        raise InputError(
            f"it would not be clear, since the target of {plan.target:g} is above its threshold of "
            f"{flown.threshold:g}; lower the target, or give --threshold {plan.target:g}"
        )
    raise InputError("pcflight assess does not find it clear")


def _nearer_the_plan(scenario: Scenario, plan: Plan) -> Iterator[Scenario]:
    """The scenario as it is, and then step by step as the planner assessed it."""
    horizon_s = horizon(scenario, mean_motion(scenario))
    # A burn in the hold would be left out of an assessment that ends at the horizon.
    if any(burn.time_s >= horizon_s for burn in plan.maneuvers):
        scenario = replace(scenario, horizon_s=plan.horizon_s, horizon_orbits=None)
    yield scenario
    if scenario.method != "refined" or scenario.motion == "cw":
        motion = "auto" if scenario.motion == "cw" else scenario.motion
        yield (scenario := replace(scenario, method="refined", motion=motion))
    if horizon_s != plan.horizon_s:
        yield replace(scenario, horizon_s=plan.horizon_s, horizon_orbits=None)
