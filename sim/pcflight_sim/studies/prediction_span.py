"""Two crossing objects in one filter, which stops some hours before they meet."""

import math
from copy import deepcopy
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pcflight import earth
from pcflight.conjunction import Conjunction, SpaceObject, encounter_plane
from pcflight.report.display import probability
from pcflight.report.figure import COLORS
from pcflight.report.records import Record
from pcflight_sim.closed_loop.loop import ATMOSPHERE
from pcflight_sim.closed_loop.navigation import JointFilter
from pcflight_sim.closed_loop.world import Model, Sensors
from pcflight_sim.studies.cross_correlation import PAPER
from pcflight_sim.studies.crossing import crossing_states
from pcflight_sim.studies.study import Study, Table, legend_below
from pcflight_sim.truth.forces import Forces
from pcflight_sim.truth.parameters import ForceParameters
from pcflight_sim.truth.vectors import length

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ALTITUDE_M = 500e3
_ORBIT_S = math.tau / earth.mean_motion(earth.RADIUS_M + _ALTITUDE_M)
_HBR_M = 2.0
_TRACKED_H = np.arange(-24.0, -2.9, 0.5)
_SPANS_H = (12, 6, 3)
_RANGED_S = (np.array([[-1.5], [-1.0]]) * _ORBIT_S + np.arange(-60, 61, 5)).ravel()
_OBJECTS = ForceParameters.of_drag(np.array([0.02, 0.03]))
_MODEL = Model(Forces(True, ATMOSPHERE), _OBJECTS, Sensors(30.0, 30.0, 86400.0, 5.0))
_LONGEST_STEP_S = 300.0  # the filter holds the density's error at its mean over a step


class _Tracking:
    """The filter, fed what it expects: only its covariance matters, and the miss stays put."""

    def __init__(self) -> None:
        meeting = crossing_states(_ALTITUDE_M, (50.0, 130.0), 10.0, 25.0)
        self._time_s = 3600 * float(_TRACKED_H[0])
        states = _MODEL.forces.propagate(meeting, _MODEL.nominal_loads(0.0), self._time_s)
        self._filter = JointFilter(_MODEL, states, np.diag(np.tile(np.repeat([1e4, 1e-2], 3), 2)))

    def fix(self, time_s: float) -> None:
        self._coast(time_s)
        self._filter.take_fixes(self._filter.states[:3])

    def range(self, time_s: float) -> None:
        self._coast(time_s)
        mean = self._filter.mean.copy()
        self._filter.take_ranges(np.array([[0], [1]]), length(np.diff(self._filter.states[:3])))
        self._filter.mean = mean

    def rows(self, prediction: str) -> list[Record]:
        """The encounter as predicted from here, with the cross-covariance and without."""
        ahead = deepcopy(self)
        ahead._coast(0.0)
        blocks, states = ahead._filter.blocks()[..., :3, :3], ahead._filter.states
        objects = [SpaceObject(states[:, i], blocks[i, i]) for i in (0, 1)]
        return [
            {"prediction": prediction, "cross_covariance": name}
            | _values(Conjunction(objects[0], objects[1], _HBR_M, cross_covariance=cross))
            for name, cross in (("with", blocks[0, 1]), ("without", np.zeros((3, 3))))
        ]

    def _coast(self, time_s: float) -> None:
        steps = math.ceil((time_s - self._time_s) / _LONGEST_STEP_S)
        for _ in range(steps):
            self._filter.predict((time_s - self._time_s) / steps)
        self._time_s = time_s


def prediction_span() -> Study:
    tracking, rows = _Tracking(), []
    for hours in _TRACKED_H.tolist():
        tracking.fix(3600 * hours)
        if -hours in _SPANS_H:
            rows += tracking.rows(f"{-hours:g} h")
    for time_s in _RANGED_S.tolist():
        tracking.range(time_s)
    rows += tracking.rows("3 h, ranged")
    return Study(
        title="A crossing's probability with and without cross-covariance",
        source=f"{PAPER}, Tables 2 to 4.",
        inputs=(
            "Two objects of radius 1 m cross at 80° at 500 km, and miss by 27 m. From 24 h before, "
            "a joint filter takes a fix of each every 30 min, good to 30 m, with a shared bias of "
            "30 m that lasts a day. Their Cd·A/m are 0.02 and 0.03 m²/kg, in air known to 10%. "
            "Tracking stops 12, 6 or 3 h before. The last case adds ranges good to 5 m, for two "
            "minutes at the passes 1.5 orbits and 1 orbit before."
        ),
        rows=rows,
        tables=[_table(rows)],
        plots=[partial(_plot, rows[place : place + 2]) for place in range(0, len(rows), 2)],
        across=2,
    )


def _values(conjunction: Conjunction) -> Record:
    plane, cross = encounter_plane(conjunction), conjunction.cross_covariance
    assert cross is not None
    relative = conjunction.first.covariance + conjunction.second.covariance - cross - cross.T
    shape = plane.parameters()
    return {
        "longest_sigma_m": math.sqrt(np.linalg.eigvalsh(relative)[-1]),
        "minor_sigma_m": min(plane.sigma_m),
        "aspect_ratio": shape.aspect_ratio,
        "scaled_hbr": shape.scaled_hbr,
        "scaled_miss": shape.scaled_miss,
        "angle_deg": math.degrees(shape.angle_rad),
        "pc": plane.pc(),
    }


def _table(rows: list[Record]) -> Table:
    keys = ("longest_sigma_m", "minor_sigma_m", "aspect_ratio", "scaled_miss", "angle_deg")
    cells = [["Prediction", "Cross", "Longest (m)", "Minor (m)", "AR", "M", "θ (deg)", "Pc"]]
    for row in rows:
        numbers = (f"{row[key]:.1f}" for key in keys)
        cells.append([row["prediction"], row["cross_covariance"], *numbers, probability(row["pc"])])
    return Table("The ellipsoid's longest sigma, then the encounter plane", cells)


def _plot(rows: list[Record], axes: "Axes") -> None:
    circle = np.exp(1j * np.linspace(0, math.tau, 181))
    for row, color, style in zip(rows, COLORS, ("-", "--"), strict=False):
        ellipse = row["minor_sigma_m"] * (row["aspect_ratio"] * circle.real + 1j * circle.imag)
        ellipse *= np.exp(-1j * math.radians(row["angle_deg"]))
        label = f"1σ {row['cross_covariance']}: Pc = {probability(row['pc'])}"
        axes.plot(ellipse.real, ellipse.imag, style, color=color, label=label)
    disc = rows[0]["minor_sigma_m"] * (rows[0]["scaled_miss"] + rows[0]["scaled_hbr"] * circle)
    axes.fill(disc.real, disc.imag, color="black", label="combined radius")
    title = f"Encounter plane, predicted over {rows[0]['prediction']}"
    axes.set(title=title, xlabel="Along the miss (m)", ylabel="Across it (m)")
    axes.set_aspect("equal", adjustable="datalim")
    legend_below(axes, 2)
