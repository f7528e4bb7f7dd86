"""The motion of an assessment in a sentence."""

from pcflight.results import Assessment
from pcflight.scenario import Scenario, is_cw

_FORCE_WORDS = {"j2": "J2", "drag": "drag", "radiation": "radiation pressure"}


def motion_sentence(scenario: Scenario, assessment: Assessment) -> str:
    """Starts with the result's `motion`, as JSON gives it."""
    if not is_cw(scenario):
        return f"Motion: orbits, integrated under {_forces(scenario)}."
    if assessment.motion == "orbits":
        return "Motion: orbits, integrated under point-mass gravity where the closed form fails."
    if scenario.motion == "cw" or assessment.method == "published":
        return "Motion: cw, linear about a circular orbit (Clohessy-Wiltshire)."
    return "Motion: cw, Clohessy-Wiltshire errors about each module's Kepler orbit."


def _forces(scenario: Scenario) -> str:
    noise, burns = scenario.acceleration_noise_m2_s3, len(scenario.maneuvers)
    forces = [word for force, word in _FORCE_WORDS.items() if force in scenario.state_forces]
    extras = []
    if noise is not None and noise.any():
        extras.append("process noise")
    if burns:
        extras.append(f"{burns} planned burn{'s' * (burns > 1)}")
    gravity = f"gravity with {_listed(forces)}" if forces else "point-mass gravity"
    return f"{gravity}, with {_listed(extras)}" if extras else gravity


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
