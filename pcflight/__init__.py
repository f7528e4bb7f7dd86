"""On-board collision probability for satellites that fly in a cluster.

The public API is what this module, `pcflight.kernels`, `pcflight.plot` and `pcflight.reference`
list in `__all__`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pcflight.errors import InputError
from pcflight.results import Assessment, History, ModuleRisk, PairResult, Risk
from pcflight.scenario import Atmosphere, Maneuver, Scenario

if TYPE_CHECKING:
    from pcflight.cluster import assess, assess_batch, history
    from pcflight.conjunction import (
        Conjunction,
        ConjunctionResult,
        SpaceObject,
        assess_conjunction,
    )
    from pcflight.formats import load_cdm, load_opms, load_scenario

__version__ = "0.1.0"

__all__ = [
    "Assessment",
    "Atmosphere",
    "Conjunction",
    "ConjunctionResult",
    "History",
    "InputError",
    "Maneuver",
    "ModuleRisk",
    "PairResult",
    "Risk",
    "Scenario",
    "SpaceObject",
    "assess",
    "assess_batch",
    "assess_conjunction",
    "history",
    "load_cdm",
    "load_opms",
    "load_scenario",
]

# Loaded on first use, which keeps the import quick and the numpy twin free of the extension.
_LAZY = {
    "Conjunction": "pcflight.conjunction",
    "ConjunctionResult": "pcflight.conjunction",
    "SpaceObject": "pcflight.conjunction",
    "assess_conjunction": "pcflight.conjunction",
    "assess": "pcflight.cluster",
    "assess_batch": "pcflight.cluster",
    "history": "pcflight.cluster",
    "load_cdm": "pcflight.formats",
    "load_opms": "pcflight.formats",
    "load_scenario": "pcflight.formats",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("conjunction", "kernels", "plot", "reference"):
            return import_module(f"pcflight.{name}")
        if name not in _LAZY:
            raise AttributeError(f"module 'pcflight' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_LAZY[name]), name)
        return value
