"""The parametric encounter of Alfriend and others, "Probability of Collision Error Analysis".

A station that is exactly known meets debris of the same speed, at the angle β from head-on. The
station is L from where the orbits cross and h above the debris. The debris's sigmas are K σ
radially and across the track, and k K σ along it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pcflight.conjunction import plane_pc
from pcflight.conjunction.plane import PlaneMethod
from pcflight.report.records import Record
from pcflight.scenario import Array
from pcflight_sim.studies.study import Panel, Study, logarithmic, named, rows_of

PAPER = 'Alfriend and others, "Probability of Collision Error Analysis"'
HBR_M = 60.0
SIGMA_M = 20.0

_DISTANCES_M = np.array([100.0, 300, 500, 1000, 2000])[:, None]
_SHOWN_SCALES = (0.1, 0.3, 1, 2, 3, 5, 10, 30, 100)
_SCALES = np.union1d(np.logspace(-1, 2, 121).round(4), _SHOWN_SCALES)
_SCALE = "Sigma scale K"
_SYMBOLS = (
    f"The combined radius is {HBR_M:g} m. The debris's sigmas are K × {SIGMA_M:g} m, and k times "
    "that along its track; the station is exact. The orbits meet at β from head-on, with the "
    "station L from the crossing and h above it."
)


def plane(
    *,
    distance_m: ArrayLike,
    height_m: ArrayLike,
    angle_deg: ArrayLike,
    scale: ArrayLike,
    ratio: ArrayLike,
) -> tuple[Array, Array]:
    """The miss and the sigmas in the encounter plane: Eqs. 15 and 16, with the missing half."""
    half = np.radians(angle_deg) / 2
    sigma = SIGMA_M * np.asarray(scale)
    miss = height_m, 2 * np.multiply(distance_m, np.sin(half))
    sigmas = sigma, sigma * np.hypot(np.cos(half), np.multiply(ratio, np.sin(half)))
    return np.stack(np.broadcast_arrays(*miss), -1), np.stack(np.broadcast_arrays(*sigmas), -1)


def covariance_size() -> Study:
    rows, panels = [], []
    for height_m in (0.0, 100.0):
        case = _case(height_m=height_m, scale=_SCALES)
        rows += rows_of(**case, pc=(pc := _pc(case)))
        panels.append(_over_scale(f"h = {height_m:g} m", _by_distance(pc)))
    title = "Probability against the size of the covariance"
    return _study(title, "Figs. 4 and 5", "β = 30° and k = 5.", rows, panels)


def plane_angle() -> Study:
    angles_deg = np.arange(0.0, 171)
    case = _case(angle_deg=angles_deg, scale=3.0)
    panel = Panel(
        title="K = 3",
        x_label="β from head-on (deg)",
        x=angles_deg,
        curves=_by_distance(pc := _pc(case)),
        shown=(0, 5, 10, 20, 30, 60, 90, 120, 170),
        settings=logarithmic(1e-10) | {"xticks": range(0, 171, 30)},
    )
    title = "Probability against the angle between the orbits"
    return _study(title, "Fig. 6", "h = 0, K = 3 and k = 5.", rows_of(**case, pc=pc), [panel])


def in_track_ratio() -> Study:
    rows, panels, ratios = [], [], np.linspace(1, 30, 117)
    for angle_deg in (30.0, 90.0):
        case = _case(angle_deg=angle_deg, scale=3.0, ratio=ratios)
        rows += rows_of(**case, pc=(pc := _pc(case)))
        panels.append(
            Panel(
                title=f"β = {angle_deg:g}°",
                x_label="In-track ratio k",
                x=ratios,
                curves=_by_distance(pc),
                shown=(1, 2, 3, 5, 10, 20, 30),
                settings=logarithmic(1e-10),
            )
        )
    title = "Probability against the in-track length of the covariance"
    return _study(title, "Figs. 7 and 8", "h = 0 and K = 3.", rows, panels)


def approximation() -> Study:
    case = _case(scale=_SCALES)
    pc, rough = _pc(case), _pc(case, "constant-density")
    both = _over_scale("Exact (solid) and Eq. 18 (dashed)", _by_distance(pc), _by_distance(rough))
    # Where the exact value is of no concern, neither is the ratio.
    ratio = np.divide(rough, pc, out=np.full_like(pc, np.nan), where=pc > 1e-10)
    ratios = Panel(
        title="Where the exact value is above 1e-10",
        x_label=_SCALE,
        x=_SCALES,
        curves=_by_distance(ratio),
        shown=_SHOWN_SCALES,
        y_label="Approximate over exact",
        cell=lambda value: "-" if np.isnan(value) else f"{value:.3g}",
        settings={"xscale": "log", "ylim": (0, 1.6)},
    )
    rows = rows_of(**case, pc=pc, pc_constant_density=rough)
    title = "The exact probability against that of a constant density"
    study = _study(title, "Fig. 9", "h = 0, β = 30° and k = 5.", rows, [both, ratios])
    return replace(study, tables=[replace(both, title="Exact").table(), ratios.table()])


def _case(**changes: ArrayLike) -> dict[str, ArrayLike]:
    usual = {"height_m": 0.0, "angle_deg": 30.0, "scale": 1.0, "ratio": 5.0}
    return {"distance_m": _DISTANCES_M, **usual, **changes}


def _pc(case: dict[str, ArrayLike], method: PlaneMethod = "disc") -> Array:
    return plane_pc(*plane(**case), HBR_M, method)


def _by_distance(curves: Array) -> dict[str, Array]:
    return named("L = {:g} m", _DISTANCES_M, curves)


def _over_scale(
    title: str, curves: dict[str, Array], dashed: dict[str, Array] | None = None
) -> Panel:
    return Panel(
        title=title,
        x_label=_SCALE,
        x=_SCALES,
        curves=curves,
        dashed=dashed or {},
        shown=_SHOWN_SCALES,
        settings=logarithmic(1e-10) | {"xscale": "log"},
    )


def _study(
    title: str, figures: str, inputs: str, rows: Sequence[Record], panels: Sequence[Panel]
) -> Study:
    return Study(
        title=title,
        source=f"{PAPER}, {figures}.",
        inputs=f"{_SYMBOLS} Here {inputs}",
        rows=rows,
        tables=[panel.table() for panel in panels],
        plots=[panel.plot for panel in panels],
    )
