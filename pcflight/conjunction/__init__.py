"""Close approaches with outside objects."""

from pcflight.conjunction.assess import assess_conjunction
from pcflight.conjunction.data import Conjunction, ConjunctionResult, SpaceObject

__all__ = ["Conjunction", "ConjunctionResult", "SpaceObject", "assess_conjunction"]
