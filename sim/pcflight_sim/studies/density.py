"""The three Gauss-Markov processes of the density's error."""

import math

import numpy as np

from pcflight import Atmosphere
from pcflight.scenario import Array
from pcflight_sim.studies.study import Panel, Study, Table, rows_of
from pcflight_sim.truth.density import DensityError

PAPER = (
    'Alfriend, Lee and Wilkins, "Characterizing Orbit Uncertainty Due to Atmospheric Drag '
    'Uncertainty"'
)
ATMOSPHERE = Atmosphere(2.4e-11, 300e3, 53.6e3, 0.1, (5517.0, 36000.0, 86400.0))

_HOURS = np.linspace(0, 72, 433)
_RUNS = 2000
_LAG = 12  # steps, which is 2 h
_NAMES = {"orbit": "1 orbit", "ten_hours": "10 h", "day": "24 h", "total": "sum"}


def density() -> Study:
    model = DensityError(ATMOSPHERE)
    errors = _sample(model)
    lasting = np.exp(-3600 * _HOURS[_LAG] / model.times_s)
    expected = zip(
        [*[model.sigma] * 3, math.sqrt(3) * model.sigma], [*lasting, lasting.mean()], strict=True
    )
    cells = [["Process", "Sigma (%)", "sampled", "Correlation over 2 h", "sampled"]]
    for name, error, (sigma, correlation) in zip(_NAMES.values(), errors, expected, strict=True):
        found = (error[:, _LAG:] * error[:, :-_LAG]).mean() / (error**2).mean()
        sigmas = f"{100 * sigma:.2f}", f"{100 * error.std():.2f}"
        cells.append([name, *sigmas, f"{correlation:.3f}", f"{found:.3f}"])
    panels = [
        Panel(
            title=f"Correlation time: {name}" if name != "sum" else "Their sum",
            x_label="Time (h)",
            x=_HOURS,
            curves={name: 100 * error[0]},
            y_label="Error of the density (%)",
            settings={"ylim": (-25, 25), "xticks": range(0, 73, 12)},
        )
        for name, error in zip(_NAMES.values(), errors, strict=True)
    ]
    return Study(
        title="The density's error as three Gauss-Markov processes",
        source=f"{PAPER}, Figs. 4 to 7.",
        inputs=(
            "Three independent, stationary processes share a total sigma of 10%. The table is over "
            f"{_RUNS:,} runs of three days; the figure and the rows are the first of them."
        ),
        rows=rows_of(
            time_s=3600 * _HOURS,
            **{f"error_{key}": error[0] for key, error in zip(_NAMES, errors, strict=True)},
        ),
        tables=[Table("The model against its samples", cells)],
        plots=[panel.plot for panel in panels],
        across=2,
    )


def _sample(model: DensityError) -> Array:
    """Each process and their sum, by run and time."""
    random, step = np.random.default_rng(0), model.over(3600 * _HOURS[1])
    values = [model.sigma * random.standard_normal((_RUNS, model.count))]
    for _ in _HOURS[1:]:
        values.append(step.draw(values[-1], random.standard_normal((2, _RUNS, model.count)))[0])
    processes = np.array(values).T
    return np.concatenate([processes, processes.sum(axis=0, keepdims=True)])
