"""The covariance of a least-squares fit to one radar, and the density noise that it leaves out.

All is linear about the nominal orbit. The causes of error are the first state, the relative error
of Cd·A/m, and the density's relative error over each step. The fit solves for the first seven.
"""

import math

import numpy as np

from pcflight.scenario import Array
from pcflight_sim.studies.density import ATMOSPHERE, PAPER
from pcflight_sim.studies.radar import Radar
from pcflight_sim.studies.study import Panel, Study, named, rows_of
from pcflight_sim.truth import arcs
from pcflight_sim.truth.density import DensityError
from pcflight_sim.truth.forces import Forces, Loads
from pcflight_sim.truth.frames import circular_orbit, ric_axes

RADAR = Radar(30.57, -86.21, 30.0, 0.03, 5.0, 120.0)
FORCES = Forces(True, ATMOSPHERE)
DRAG_M2_KG = 0.006
STEP_S = 180.0
FIT_STEPS, PREDICTED_STEPS = 1440, 480

_SOLVED = 7
_LOOKS_PER_STEP = 18
_RELATIVE_SIGMAS = np.array([0.0, 0.05, 0.1, 0.15, 0.2])
_SHOWN_H = (0, 2, 4, 8, 12, 18, 24)


class Fit:
    """The RIC position covariances at each step of the prediction, by their cause.

    `formal` is the fit's own. `ahead` is what density noise adds from the fit's end on, and
    `throughout` what it adds if it also acted, unmodelled, on the measurements.
    """

    def __init__(self) -> None:
        states = [circular_orbit(6748e3, 70.0)]
        for _ in range(FIT_STEPS + PREDICTED_STEPS):
            states.append(FORCES.step(states[-1], DRAG_M2_KG, STEP_S))
        self.states = np.array(states).T
        effects = _effects(self.states)
        measured, self.passes = _measured(self.states, effects)
        self.measurements = len(measured)

        scale = np.linalg.norm(measured[:, :_SOLVED], axis=0)
        solver = np.linalg.pinv(measured[:, :_SOLVED] / scale) / scale[:, None]
        axes = ric_axes(self.states[:, FIT_STEPS:]).T
        future = axes @ effects[FIT_STEPS:, :3]
        solved, weather = future[..., :_SOLVED], future[..., _SOLVED:]
        noise = _density_covariance(weather.shape[-1])
        self.formal = _spread(solved, solver @ solver.T)
        self.ahead = _spread(weather[..., FIT_STEPS:], noise[FIT_STEPS:, FIT_STEPS:])
        self.throughout = _spread(solved @ (solver @ measured[:, _SOLVED:]) - weather, noise)


def radar_fit() -> Study:
    fit = Fit()
    hours = np.arange(PREDICTED_STEPS + 1) * STEP_S / 3600
    weights = (_RELATIVE_SIGMAS[:, None, None, None] / ATMOSPHERE.relative_sigma) ** 2
    ahead, throughout = (fit.formal + weights * noise for noise in (fit.ahead, fit.throughout))
    cases = {
        "no noise": ahead[0],
        "noise after the fit": ahead[2],
        "noise throughout": throughout[2],
    }
    volume = Panel(
        title="With a density sigma of 10%",
        x_label="Time (h)",
        x=hours,
        curves={name: _volume_m3(covariance) for name, covariance in cases.items()},
        shown=_SHOWN_H,
        y_label="Volume of the 1σ ellipsoid (m³)",
        cell="{:,.0f}".format,
        settings={"yscale": "log", "xticks": range(0, 25, 4)},
    )
    panels = [
        volume,
        _growth("Noise after the fit", hours, ahead),
        _growth("Noise throughout", hours, throughout),
    ]
    return Study(
        title="A three-day fit to one radar, predicted with and without density noise",
        source=f"{PAPER}, Figs. 8 to 10.",
        inputs=(
            f"A circular orbit of radius 6,748 km at 70°, with J2 and drag, and Cd·A/m = "
            f"{DRAG_M2_KG} m²/kg. A radar at Eglin tracks each of {fit.passes} passes above 5° for "
            f"up to 2 min, every 10 s, to 30 m and 0.03°. The fit solves for the state and Cd·A/m "
            f"from these {fit.measurements} values. Time counts from its end."
        ),
        rows=rows_of(
            noise=np.array(["after the fit", "throughout"])[:, None, None],
            relative_sigma=_RELATIVE_SIGMAS[:, None],
            time_s=STEP_S * np.arange(hours.size),
            in_track_sigma_m=np.sqrt([ahead[..., 1, 1], throughout[..., 1, 1]]),
            volume_m3=[_volume_m3(ahead), _volume_m3(throughout)],
        ),
        tables=[panel.table() for panel in panels],
        plots=[panel.plot for panel in panels],
    )


def _effects(states: Array) -> Array:
    """The state's derivatives by the causes of error, at each step."""
    steps = states.shape[1] - 1
    _, slopes = FORCES.propagate_with_partials(states[:, :-1], Loads(DRAG_M2_KG), STEP_S)
    effects = np.zeros((steps + 1, 6, _SOLVED + steps))
    effects[0, :, :6] = np.eye(6)
    for step, slope in enumerate(slopes):
        effects[step + 1] = _carried(effects[step], slope, step)
    return effects


def _carried(effect: Array, slope: Array, step: int) -> Array:
    carried: Array = slope[:, :6] @ effect
    carried[:, [6, _SOLVED + step]] += DRAG_M2_KG * slope[:, 6:7]
    return carried


def _measured(states: Array, effects: Array) -> tuple[Array, int]:
    """The measurements' derivatives by the causes, over their sigmas, and the number of passes."""
    shares = np.arange(_LOOKS_PER_STEP) / _LOOKS_PER_STEP
    paths = arcs.between(states[:, :FIT_STEPS], states[:, 1 : FIT_STEPS + 1], STEP_S)
    positions_m = np.tensordot(paths, arcs.weights(shares), (0, 0)).reshape(3, -1)
    times_s = np.linspace(0, FIT_STEPS * STEP_S, positions_m.shape[1], endpoint=False)
    tracks, rows = RADAR.tracks(times_s, positions_m), []
    looks = np.concatenate(tracks)
    for look, seen in zip(looks, RADAR.slopes(times_s[looks], positions_m[:, looks]), strict=True):
        step, part = divmod(int(look), _LOOKS_PER_STEP)
        start, drag = states[:, step, None], Loads(DRAG_M2_KG)
        _, (slope,) = FORCES.propagate_with_partials(start, drag, shares[part] * STEP_S)
        rows.append(seen @ _carried(effects[step], slope, step)[:3])
    return np.vstack(rows), len(tracks)


def _density_covariance(steps: int) -> Array:
    from scipy.linalg import toeplitz

    model, lags_s = DensityError(ATMOSPHERE), STEP_S * np.arange(steps)
    return np.asarray(toeplitz(model.sigma**2 * np.exp(-lags_s[:, None] / model.times_s).sum(1)))


def _spread(effects: Array, covariance: Array) -> Array:
    weighted = (effects.reshape(-1, len(covariance)) @ covariance).reshape(effects.shape)
    spread: Array = weighted @ effects.swapaxes(1, 2)
    return spread


def _volume_m3(covariances: Array) -> Array:
    volume: Array = 4 / 3 * math.pi * np.sqrt(np.linalg.det(covariances))
    return volume


def _growth(title: str, hours: Array, covariances: Array) -> Panel:
    return Panel(
        title=f"{title}, by density sigma",
        x_label="Time (h)",
        x=hours,
        curves=named("{:.0%}", _RELATIVE_SIGMAS, np.sqrt(covariances[..., 1, 1])),
        shown=_SHOWN_H,
        y_label="In-track sigma (m)",
        cell="{:,.0f}".format,
        settings={"yscale": "log", "ylim": (5, 1e4), "xticks": range(0, 25, 4)},
    )
