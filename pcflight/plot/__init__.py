"""The pictures of `--plot`, as matplotlib figures. They need `pip install 'pcflight[plot]'`."""

from pcflight.plot._avoidance import avoidance
from pcflight.plot._cluster import cluster, cycles
from pcflight.plot._conjunction import conjunction
from pcflight.report.figure import save

__all__ = ["avoidance", "cluster", "conjunction", "cycles", "save"]
