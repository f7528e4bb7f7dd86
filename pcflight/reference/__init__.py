"""The numpy twin of the published path: its readable specification, and a check of the core.

Each function gives the bits that the core gives, without loading the extension. That rests on a
fixed order of operations, so the brackets matter, and matrix products and sums are written out.
"""

from pcflight.reference._cluster import assess, history
from pcflight.reference._kernels import (
    combine,
    cw_propagate,
    extrapolate,
    hybrid,
    published_metrics,
)

__all__ = [
    "assess",
    "combine",
    "cw_propagate",
    "extrapolate",
    "history",
    "hybrid",
    "published_metrics",
]
