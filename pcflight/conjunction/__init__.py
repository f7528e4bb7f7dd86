"""Close approaches with outside objects."""

from pcflight.conjunction.assess import assess_conjunction, encounter_plane, entry_rates
from pcflight.conjunction.data import Conjunction, ConjunctionResult, SpaceObject
from pcflight.conjunction.plane import EncounterPlane, PlaneMaximum, PlaneParameters, plane_pc

__all__ = [
    "Conjunction",
    "ConjunctionResult",
    "EncounterPlane",
    "PlaneMaximum",
    "PlaneParameters",
    "SpaceObject",
    "assess_conjunction",
    "encounter_plane",
    "entry_rates",
    "plane_pc",
]
