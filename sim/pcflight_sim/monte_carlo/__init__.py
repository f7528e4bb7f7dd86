"""Collision probability by sampling, under CW motion. It shares no risk code with the core."""

from pcflight_sim.monte_carlo.encounter import Encounter
from pcflight_sim.monte_carlo.estimate import Estimate
from pcflight_sim.monte_carlo.plain import sample_plain
from pcflight_sim.monte_carlo.rare import sample_rare

__all__ = ["Encounter", "Estimate", "sample_plain", "sample_rare"]
