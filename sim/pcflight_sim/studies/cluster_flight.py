"""The two experiments of the cluster paper, whose own inputs are not published."""

from dataclasses import replace
from functools import partial
from itertools import combinations, product
from typing import TYPE_CHECKING

import numpy as np

import pcflight
from pcflight import Atmosphere, Scenario, kernels
from pcflight.report.display import probability
from pcflight.report.figure import COLORS, GREY
from pcflight.report.records import Record
from pcflight.scenario import Array, Force
from pcflight_sim.configurations import Configuration
from pcflight_sim.studies.study import Panel, Study, Table, legend_below, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PAPER = 'Phillips and Hur-Diaz, "On-Board Estimation of Collision Probability for Cluster Flight"'

_CLUSTERS = {
    "pearls, 200 m": ("string-of-pearls", 200.0),
    "pearls, 400 m": ("string-of-pearls", 400.0),
    "circles, 60 m": ("circles-in-circle", 60.0),
    "cross, 60 m": ("cross", 60.0),
}
_ALTITUDES_M = {"low": 550e3, "high": 300e3}
_DRAG_M2_KG = (0.022, 0.020, 0.023, 0.021)
_INPUTS = (
    "Four modules of radius 1 m at 51.6°, each known to 3 m and 3 mm/s, with Cd·A/m of 0.022, "
    "0.020, 0.023 and 0.021 m²/kg. The density is 2.4e-11 kg/m³ at 300 km, with a scale height of "
    "53.6 km and no error."
)
# In the order of the paper's table.
_FORCES: tuple[tuple[Force, ...], ...] = (("j2", "drag"), ("drag",), ("j2",), ())
_METRICS = {
    "pc": "Refined",
    "pc_hybrid": "Hybrid",
    "pc_instantaneous": "Instantaneous",
    "pc_mahalanobis": "Mahalanobis",
}


def cluster(name: str, spacing_m: float, altitude_m: float, orbits: float) -> Scenario:
    """A configuration in the paper's linear layout, under J2 and drag, with every pair refined."""
    configuration = Configuration(name, spacing_m, 4, altitude_m, 1.0, 3.0, 3e-3)
    scenario = configuration.scenario(
        horizon_orbits=orbits,
        threshold=0,
        inclination_deg=51.6,
        state_forces=_FORCES[0],
        atmosphere=Atmosphere(2.4e-11, 300e3, 53.6e3),
        drag_area_to_mass_m2_kg=_DRAG_M2_KG,
    )
    return replace(scenario, states=configuration.cw_states())


def horizon() -> Study:
    orbits, rows = np.linspace(0, 2, 145), []
    shortfalls: dict[tuple[str, str], dict[str, Array]] = {}
    ends = [["Cluster", "Drag", "Hybrid", "Refined"]]
    for label, drag in product(_CLUSTERS, _ALTITUDES_M):
        name, spacing_m = _CLUSTERS[label]
        scenario = cluster(name, spacing_m, _ALTITUDES_M[drag], 2)
        risks = {key: risk[::5] for key, risk in _so_far(scenario).items()}
        rows += rows_of(configuration=name, spacing_m=spacing_m, drag=drag, orbits=orbits, **risks)
        ends.append([label, drag, *(probability(risk[-1]) for risk in risks.values())])
        for key, risk in risks.items():
            shortfalls.setdefault((key, drag), {})[label] = 100 * (1 - risk / risk[-1])
    panels = [
        Panel(
            title=f"{_METRICS[key]}, {drag} drag",
            x_label="Horizon (orbits)",
            x=orbits,
            curves=shortfalls[key, drag],
            shown=(0.25, 0.5, 0.75, 1, 1.5),
            y_label="Short of the value at two orbits (%)",
            cell="{:.0f}".format,
            settings={"ylim": (-3, 103)},
        )
        for key, drag in product(("pc_hybrid", "pc"), _ALTITUDES_M)
    ]
    return Study(
        title="How far ahead to predict",
        source=f"{PAPER}, Fig. 6.",
        inputs=f"{_INPUTS} Low drag is at 550 km and high drag at 300 km.",
        rows=rows,
        tables=[*map(Panel.table, panels), Table("The cluster's probability at two orbits", ends)],
        plots=[panel.plot for panel in panels],
        across=2,
    )


def _so_far(scenario: Scenario) -> dict[str, Array]:
    """The cluster's hybrid and refined probabilities, with each step in turn as the horizon."""
    from scipy.special import erfc

    hybrid, refined = [], []
    for pair in combinations(scenario.names, 2):
        history = pcflight.history(scenario, *pair)
        upper = erfc(np.minimum.accumulate(history.mahalanobis_distance) / np.sqrt(2))
        lower = np.maximum.accumulate(history.pc_instantaneous)
        hybrid.append(list(map(kernels.hybrid, upper, lower)))
        refined.append(history.pc)
    return {
        key: np.array([kernels.combine(pairs) for pairs in np.array(values).T])
        for key, values in (("pc_hybrid", hybrid), ("pc", refined))
    }


def forces() -> Study:
    nominal = cluster("string-of-pearls", 400.0, 300e3, 1)
    rows: list[Record] = []
    for case, (state, covariance) in enumerate(product(_FORCES, repeat=2), 1):
        chosen = replace(nominal, state_forces=state, covariance_forces=covariance)
        risk = pcflight.assess(chosen if state or covariance else replace(chosen, motion="cw"))
        rows.append(
            {"case": case, "state_forces": _words(state), "covariance_forces": _words(covariance)}
            | {key: getattr(risk.cluster, key) for key in _METRICS}
        )
    cells = [["Case", "State", "Covariance", *_METRICS.values()]] + [
        [str(row["case"]), row["state_forces"], row["covariance_forces"]]
        + [probability(row[key]) for key in _METRICS]
        for row in rows
    ]
    return Study(
        title="The forces on the state and on the covariance",
        source=f"{PAPER}, Table 1.",
        inputs=f"{_INPUTS} They fly 400 m apart in a string at 300 km.",
        rows=rows,
        tables=[Table("The cluster's probability over one orbit", cells)],
        plots=[partial(_plot_forces, rows)],
    )


def _words(chosen: tuple[Force, ...]) -> str:
    return "+".join(chosen) or "none"


def _plot_forces(rows: list[Record], axes: "Axes") -> None:
    places = [index + index // 4 for index in range(len(rows))]
    looks = zip(_METRICS.items(), COLORS, "oDv^", (-0.15, 0.15, 0, 0), strict=False)
    for (key, label), color, marker, aside in looks:
        values = [row[key] for row in rows]
        axes.plot(np.add(places, aside), values, marker, color=color, label=label)
    axes.axhline(rows[0]["pc"], color=GREY, linestyle=":", label="Refined, all forces")
    axes.set_xticks(places, [row["covariance_forces"].replace("+", "+\n") for row in rows])
    axes.set(xlabel="Forces on the covariance", ylabel="Probability of collision", yscale="log")
    above = axes.secondary_xaxis("top")
    above.set_xticks(np.add(places[::4], 1.5), [row["state_forces"] for row in rows[::4]])
    above.set_xlabel("Forces on the state")
    legend_below(axes, 5, 0.22)
