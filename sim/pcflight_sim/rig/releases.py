"""What an earlier release of the core lacks: what it cannot be asked, and what it cannot answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pcflight import Scenario
from pcflight._core import lib
from pcflight.scenario import is_cw

FIRST_VERSION = "0.1.0"
WHOLE_FIELD = -1

IgnoredBits = Mapping[str, int]
"""For fields of a record, the bits that are not compared, or `WHOLE_FIELD`."""


@dataclass(frozen=True)
class Gaps:
    """What cannot be compared in each record of an answer, and the same in words."""

    result: IgnoredBits = field(default_factory=dict)
    risks: IgnoredBits = field(default_factory=dict)
    pairs: IgnoredBits = field(default_factory=dict)
    sentence: str = ""


_NEW_IN_PAIR = {
    "pc_counted": WHOLE_FIELD,
    "flags": lib.PCF_COUNTS_AS_UPPER
    | lib.PCF_WARN_ZERO_RADIUS
    | lib.PCF_WARN_NEEDS_ORBITS
    | lib.PCF_WARN_NO_DRAG
    | lib.PCF_WARN_NO_RADIATION,
}
# In release 0.1, a combined error leaves out the bounds of the pairs that have no `pc`.
_NEW_IN_RISK = _NEW_IN_PAIR | {"pc_error": WHOLE_FIELD}
_GAPS_OF_0_1 = Gaps(
    result={f"cluster.{key}": bits for key, bits in _NEW_IN_RISK.items()}
    | {"work": WHOLE_FIELD, "motion": WHOLE_FIELD},
    risks=_NEW_IN_RISK,
    pairs=_NEW_IN_PAIR,
    sentence=(
        "Release 0.1 has no pc_counted or motion, and counts its work and a combined pc_error "
        'otherwise; those were not compared. In place of the closed form of motion "auto" it has '
        '"cw", so there the values of "cw" were compared, and the verdicts of "auto" too.'
    ),
)


def is_first_release(version: str) -> bool:
    major, minor, _ = map(int, version.split("."))
    return (major, minor) <= (0, 1)


def gaps_of(*versions: str) -> Gaps:
    """What the answers of these versions do not all have."""
    return _GAPS_OF_0_1 if any(map(is_first_release, versions)) else Gaps()


def as_understood(scenario: Scenario, *versions: str) -> Scenario:
    """The scenario itself, or with the linear model if one of these versions has no other."""
    if any(map(is_first_release, versions)) and _has_closed_form(scenario):
        return replace(scenario, motion="cw")
    return scenario


def missing_from(version: str, scenario: Scenario, failed_burn: int | None = None) -> list[str]:
    """What this needs, and that version would take for reserved fields and leave out."""
    if not is_first_release(version):
        return []
    forces = {*scenario.state_forces, *(scenario.covariance_forces or ())}
    sigmas, noise = scenario.drag_sigma_fraction, scenario.acceleration_noise_m2_s3
    needs = {
        "failed-burn check": failed_burn is not None,
        'motion "auto"': _has_closed_form(scenario),
        "radiation": "radiation" in forces,
        "drag_sigma_fraction": "drag" in forces and sigmas is not None and sigmas.any(),
        "acceleration_noise_m2_s3": noise is not None and noise.any(),
    }
    return [name for name, needed in needs.items() if needed]


def _has_closed_form(scenario: Scenario) -> bool:
    return scenario.motion == "auto" and is_cw(scenario)
