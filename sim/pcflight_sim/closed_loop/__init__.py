"""A cluster that navigates and keeps its stations, as a source of scenarios to assess."""

from pcflight_sim.closed_loop.loop import ClosedLoop, Look
from pcflight_sim.closed_loop.world import Sensors

__all__ = ["ClosedLoop", "Look", "Sensors"]
