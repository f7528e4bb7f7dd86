"""An encounter shaped like Mir's in 1997, with each object's covariance scaled on its own."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pcflight.conjunction import Conjunction, SpaceObject, plane_pc
from pcflight.report.display import probability
from pcflight.report.figure import COLORS
from pcflight.scenario import Array
from pcflight_sim.studies.crossing import crossing_states, position_covariance
from pcflight_sim.studies.error_analysis import HBR_M, PAPER
from pcflight_sim.studies.study import Panel, Study, Table, legend_below, logarithmic, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Radial and horizontal miss, from Table 1 of the drag paper; then our own growth of the sigmas.
PREDICTIONS = {
    "post-processed": (674.97, 450.32, 0.5),
    "2 h": (646.07, 506.99, 0.7),
    "8 h": (671.88, 496.68, 1.0),
    "24 h": (629.09, 861.48, 1.3),
}
_SIGMAS_M = np.array([[25.0, 40, 15], [10, 160, 20]])  # RIC: the station's, the satellite's
_INCLINATIONS_DEG = (-51.6, 52.4)  # the station descends as the satellite climbs
_SCALES = np.arange(1.0, 61)
_SURFACES = ("8 h", "post-processed")
_LEVELS = np.arange(-6, -2.4, 0.25)


def conjunction(prediction: str, station_scale: float, satellite_scale: float) -> Conjunction:
    """The encounter as that prediction sees it, with each object's sigmas multiplied."""
    radial_m, horizontal_m, growth = PREDICTIONS[prediction]
    states = crossing_states(390e3, _INCLINATIONS_DEG, radial_m, horizontal_m).T
    sigmas_m = growth * _SIGMAS_M * [[station_scale], [satellite_scale]]
    station, satellite = map(SpaceObject, states, map(position_covariance, states, sigmas_m))
    return Conjunction(station, satellite, HBR_M)


def two_factor() -> Study:
    surfaces = {name: _surface(name) for name in PREDICTIONS}
    common = Panel(
        title="One scale for both",
        x_label="Scale c = d",
        x=_SCALES,
        curves={name: surface.diagonal() for name, surface in surfaces.items()},
        shown=(1, 2, 5, 10, 15, 20, 30, 60),
        settings=logarithmic(1e-10, 1e-2),
    )
    greatest = [["Prediction", "One scale", "at c = d", "Two scales", "at c", "at d"]]
    for name, surface in surfaces.items():
        one, two = surface.diagonal(), _summit(surface)
        cells = probability(one.max()), f"{_SCALES[one.argmax()]:g}", probability(surface.max())
        greatest.append([name, *cells, *(f"{scale:g}" for scale in two)])
    return Study(
        title="Probability when each object's covariance has its own scale",
        source=f"{PAPER}, Figs. 10 to 12.",
        inputs=(
            "The misses are those of Mir and object 23101, in planes 104° apart, with a combined "
            f"radius of {HBR_M:g} m. The 8 h RIC sigmas are ours: c × (25, 40, 15) m for the "
            "station and d × (10, 160, 20) m for the satellite. They are 0.5, 0.7 and 1.3 times "
            "that when post-processed, at 2 h and at 24 h."
        ),
        rows=rows_of(
            prediction=np.array(list(surfaces))[:, None, None],
            station_scale=_SCALES[:, None],
            satellite_scale=_SCALES,
            pc=list(surfaces.values()),
        ),
        tables=[common.table(), Table("The greatest probability on the grid", greatest)],
        plots=[common.plot, *(partial(_plot, name, surfaces[name]) for name in _SURFACES)],
    )


def _surface(prediction: str) -> Array:
    """The probability by the station's scale, then the satellite's."""
    given = conjunction(prediction, 1, 1)
    relative = given.second.state - given.first.state
    across = np.linalg.svd(relative[None, 3:])[2][1:]  # two axes of the encounter plane
    station, satellite = (
        np.multiply.outer(_SCALES**2, across @ own.covariance @ across.T)
        for own in (given.first, given.second)
    )
    variances, axes = np.linalg.eigh(station[:, None] + satellite)
    return plane_pc(across @ relative[:3] @ axes, np.sqrt(variances), HBR_M)


def _summit(surface: Array) -> Array:
    return _SCALES[list(divmod(int(surface.argmax()), _SCALES.size))]


def _plot(prediction: str, surface: Array, axes: "Axes") -> None:
    exponent = np.log10(np.maximum(surface.T, 1e-300))
    filled = axes.contourf(_SCALES, _SCALES, exponent, _LEVELS, cmap="viridis", extend="min")
    bar = axes.figure.colorbar(filled, ax=axes, ticks=_LEVELS[::4], format="$10^{{{x:.0f}}}$")
    bar.set_label("Probability of collision")
    label = f"greatest: {probability(surface.max())}"
    axes.plot(*_summit(surface), "o", color=COLORS[1], clip_on=False, label=label)
    title = f"Two scales: {prediction}"
    axes.set(title=title, xlabel="Station's scale c", ylabel="Satellite's scale d")
    legend_below(axes, 1)
