"""A sweep as text, CSV and a figure."""

from collections import Counter
from typing import TYPE_CHECKING

from pcflight import Risk
from pcflight.report.display import columns, paragraph, probability
from pcflight.report.figure import drawing
from pcflight.report.records import FORMAT_VERSION, Record
from pcflight.report.risk_columns import RiskColumns
from pcflight.report.spreadsheet import csv_text
from pcflight.report.table import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_CURVES = 7

_MOST_ROWS = 60
_DECADES = 16  # that the figure shows
_LABELS = {
    "modules": "Modules",
    "spacing_m": "Spacing (m)",
    "altitude_m": "Altitude (m)",
    "inclination_deg": "Inclination (deg)",
    "radius_m": "Radius (m)",
    "position_sigma_m": "Sigma (m)",
    "velocity_sigma_m_s": "Sigma (m/s)",
    "drag_area_to_mass_m2_kg": "Drag (m2/kg)",
    "radiation_area_to_mass_m2_kg": "Radiation (m2/kg)",
    "horizon_orbits": "Orbits",
}


def sweep_csv(record: Record) -> str:
    rows = [point | {"format_version": FORMAT_VERSION} for point in record["points"]]
    # A column that is added goes after the last, so that the others keep their places.
    return csv_text(sorted(rows[0], key=lambda key: key == "pc_counted"), rows)


def sweep_table(record: Record, threshold: float) -> str:
    points, keys = record["points"], list(record["axes"])
    shown, listed = RiskColumns(record["method"], threshold, metrics=False), points[:_MOST_ROWS]
    risks = [Risk(**{key: point[key] for key in Risk.__dataclass_fields__}) for point in listed]
    rows = [(*(_LABELS[key] for key in keys), *shown.heads, "Mission", "Verdict")]
    for point, risk in zip(listed, risks, strict=True):
        values = (f"{point[key]:g}" for key in keys)
        mission = probability(point["mission_risk"])
        rows.append((*values, *shown.cells(risk), mission, shown.verdict(risk)))
    fixed = [
        f"{key} = {value:g}"
        for key, value in record["configuration"].items()
        if key not in ("name", *keys)
    ]
    lines = [f"{record['configuration']['name']}: {counted(len(points), 'point')}"]
    lines += [*paragraph(", ".join(fixed).replace(" = ", "=")), ""]
    lines += columns(rows, ">" * len(keys) + shown.align + "><")
    if len(points) > _MOST_ROWS:
        lines.append(f"... and {len(points) - _MOST_ROWS:,} more; --json and --csv list all")
    lines += [*shown.footnotes(risks), ""]
    for text, count in Counter(text for point in points for text in point["warnings"]).items():
        lines += paragraph(f"{text} ({counted(count, 'point')}).", "Note: ")
    legend = (
        "Pc is the probability of any contact in one cycle of the nominal cluster, and the verdict "
        f"is on that cycle, at {threshold:g} per module. Mission is the risk of any contact in "
        f"{record['days']:g} days of independent cycles, counted as a verdict counts it."
    )
    return "\n".join([*lines, *paragraph(legend)])


def sweep_figure(record: Record) -> "Figure":
    """The mission's risk against the first axis, with a curve for each value of the others."""
    (first, across), *others = record["axes"].items()
    curves: dict[str, list[tuple[float, float]]] = {}
    for point in record["points"]:
        label = ", ".join(f"{_LABELS[key]} {point[key]:g}" for key, _ in others)
        curves.setdefault(label, []).append((point[first], point["mission_risk"]))
    risks = [point["mission_risk"] for point in record["points"] if point["mission_risk"] > 0]
    top = max(risks, default=1.0)
    with drawing() as figure:
        axes = figure.subplots()
        axes.set_yscale("log")
        axes.set_ylim(max(min(risks, default=0.0), top / 10.0**_DECADES, 1e-305) / 3, 3 * top)
        for label, curve in curves.items():
            axes.plot(*zip(*sorted(curve), strict=True), marker="o", markersize=4, label=label)
        axes.set_xscale("log" if 0 < 20 * min(across) < max(across) else "linear")
        axes.set_xlabel(_LABELS[first])
        axes.set_ylabel(f"Risk of any contact in {record['days']:g} days")
        axes.set_title(f"{record['configuration']['name']}, {record['method']} method")
        if others:
            figure.legend(loc="outside right upper")
    return figure
