"""Readers of the files that users bring. The public ones are those in `__all__`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pcflight.formats.cdm import load_cdm
    from pcflight.formats.opm import load_opms
    from pcflight.formats.scenario import load_scenario
    from pcflight.formats.scenario_keys import scenario_schema

__all__ = ["load_cdm", "load_opms", "load_scenario", "scenario_schema"]

# Loaded on first use, so that a command pays only for the reader that it needs.
_LAZY = {
    "load_cdm": "cdm",
    "load_opms": "opm",
    "load_scenario": "scenario",
    "scenario_schema": "scenario_keys",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
