"""The cluster as one of its modules sees it, in two planes, with uncertainty ellipses."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pcflight._arguments import Array
from pcflight.plot._pairs import Subject
from pcflight.plot._scales import caption, legend_below, length_unit
from pcflight.plot._text import leave_empty
from pcflight.report.figure import COLORS, GREY
from pcflight.results import PairResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AXES = ("Radial", "In-track", "Cross-track")
_SIGMAS = 3
_MOST_COLORED = 6
_MOST_TRACKS = 32
_CIRCLE = np.array([f(np.linspace(0, 2 * np.pi, 73)) for f in (np.cos, np.sin)])


@dataclass(frozen=True)
class _Track:
    label: str
    color: str
    position_m: Array
    covariance_m2: Array | None
    peak: int  # the step of the greatest risk


def draw_views(along: "Axes", across: "Axes", subject: Subject) -> None:
    """Draw radial against in-track and against cross-track, from the riskiest pair's first."""
    origin = (subject.sound or subject.failed)[0].modules[0]
    pairs = [pair for pair in (*subject.sound, *subject.failed) if origin in pair.modules]
    found = (_track(subject, origin, pair, n) for n, pair in enumerate(pairs[:_MOST_TRACKS]))
    tracks = [track for track in found if track is not None]
    name = subject.label(origin)
    shown = min(len(tracks), _MOST_COLORED)
    whom = f"its {shown} riskiest partners of {len(pairs):,}" if shown < len(pairs) else "the rest"
    caption(
        along,
        f"Seen from {name}: {whom}",
        f"Dots: the start. Ellipses: {_SIGMAS}σ of the relative position, filled at the greatest "
        "risk. The axes differ in scale.",
    )
    caption(across, "Looking along the track", "")
    for axes, axis in ((along, 1), (across, 2)):
        if tracks:
            _draw_view(axes, [axis, 0], tracks, name)
        else:
            leave_empty(axes, "The motion could not be predicted.")
    legend_below(along, 4 if max(len(name) for name in subject.names.values()) > 5 else 8)


def _track(subject: Subject, origin: str, pair: PairResult, number: int) -> _Track | None:
    other = pair.modules[pair.modules[0] == origin]
    found = subject.track(origin, other)
    if found is None:
        return None
    position, covariance = found
    if pair.status != "ok":
        covariance = None
    times = (pair.peak_time_s, pair.mahalanobis_time_s)
    peak_s = next((time for time in times if time is not None), None)
    if peak_s is not None:
        peak = round(peak_s / subject.assessment.horizon_s * (len(position) - 1))
    elif covariance is not None:
        scaled = np.einsum("ti,tij,tj->t", position, np.linalg.pinv(covariance), position)
        peak = int(scaled.argmin())
    else:
        peak = 0
    label = subject.label(other) + ("" if pair.status == "ok" else " (not assessed)")
    color = COLORS[number] if number < _MOST_COLORED else ""
    return _Track(label, color, position, covariance, peak)


def _ellipses(track: _Track, plane: list[int]) -> list[Array]:
    """Outlines at even times, and last at the peak. Each is the shadow of the ellipsoid."""
    if track.covariance_m2 is None:
        return []
    outlines = []
    for step in (*np.linspace(0, len(track.position_m) - 1, 5).astype(int), track.peak):
        variances, directions = np.linalg.eigh(track.covariance_m2[step][np.ix_(plane, plane)])
        radii = _SIGMAS * np.sqrt(variances.clip(0))
        outlines.append(track.position_m[step, plane] + ((directions * radii) @ _CIRCLE).T)
    return outlines


def _draw_view(axes: "Axes", plane: list[int], tracks: list[_Track], origin: str) -> None:
    colored = [(track, _ellipses(track, plane)) for track in tracks if track.color]
    points = [part for track, rings in colored for part in (track.position_m[:, plane], *rings)]
    reach = np.concatenate([np.zeros((1, 2)), *points])
    low, high = reach.min(axis=0), reach.max(axis=0)
    units = [length_unit(span) for span in high - low]
    scale = np.array([metres for metres, _ in units])

    axes.plot(0, 0, "k+", markersize=11, markeredgewidth=1.8, label=origin, zorder=5)
    for rank, (track, rings) in enumerate(colored):
        path, color, height = track.position_m[:, plane] / scale, track.color, 4 - rank / 10
        style = {"marker": "o", "markevery": [0], "markersize": 5, "linewidth": 1.3}
        axes.plot(*path.T, color=color, label=track.label, zorder=height, **style)
        for ring in rings[:-1]:
            axes.plot(*(ring / scale).T, color=color, linewidth=0.6, alpha=0.55)
        for ring in rings[-1:]:
            axes.fill(*(ring / scale).T, facecolor=(color, 0.16), edgecolor=color, linewidth=1)
    for number, track in enumerate(track for track in tracks if not track.color):
        path, name = track.position_m[:, plane] / scale, None if number else "others"
        style = {"marker": "o", "markevery": [0], "markersize": 2.5, "linewidth": 0.5}
        axes.plot(*path.T, color=GREY, alpha=0.45, label=name, zorder=0.9, **style)

    margin = np.where(high > low, 0.06 * (high - low), 1.0)
    xlim, ylim = np.transpose([low - margin, high + margin]) / scale[:, None]
    xlabel, ylabel = (f"{_AXES[i]} ({unit})" for i, (_, unit) in zip(plane, units, strict=True))
    axes.set(xlim=xlim, ylim=ylim, xlabel=xlabel, ylabel=ylabel)
