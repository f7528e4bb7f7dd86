"""The cluster as one of its modules sees it, in two planes, with uncertainty ellipses."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pcflight._arguments import Array
from pcflight.plot._pairs import MOST_COLORED, Subject
from pcflight.plot._scales import CIRCLE, caption, legend_below, length_unit
from pcflight.plot._text import leave_empty
from pcflight.report.figure import COLORS, GREY
from pcflight.results import PairResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

AXES = ("Radial", "In-track", "Cross-track")
_SIGMAS = 3
_MOST_TRACKS = 32
_START: dict[str, Any] = {"marker": "o", "markevery": [0]}


@dataclass(frozen=True)
class Track:
    label: str
    color: str
    position_m: Array
    covariance_m2: Array | None
    peak: int  # the step of the greatest risk


def draw_views(along: "Axes", across: "Axes", subject: Subject) -> None:
    """Draw radial against in-track and against cross-track, as seen from the riskiest module."""
    origin = subject.focus.name
    pairs = [pair for pair in (*subject.sound, *subject.failed) if origin in pair.modules]
    colored = zip(pairs, _colors(subject, pairs), strict=False)
    found = (track_of(subject, origin, pair, color) for pair, color in colored)
    tracks = [track for track in found if track is not None]
    name = subject.label(origin)
    shown = sum(bool(track.color) for track in tracks)
    whom = (
        f": {shown} of its {len(pairs):,} partners, the riskiest" if 0 < shown < len(pairs) else ""
    )
    caption(
        along,
        f"Seen from {name}{whom}",
        f"Dots: the start. Ellipses: {_SIGMAS}σ, filled at the greatest risk, thin at other times. "
        "The axes differ in scale.",
    )
    caption(across, "Looking along the track", "")
    for axes, axis in ((along, 1), (across, 2)):
        if tracks:
            _draw_view(axes, [axis, 0], tracks, name)
        else:
            leave_empty(axes, "The motion could not be predicted.")
    legend_below(along, 105)


def _colors(subject: Subject, pairs: list[PairResult]) -> list[str]:
    """One for each track, empty for a grey one. A pair keeps the colour of its risk curve."""
    curves = dict(zip(subject.sound, COLORS[:MOST_COLORED], strict=False))
    spare = (color for color in COLORS if color not in map(curves.get, pairs[:MOST_COLORED]))
    colors = [curves.get(pair) or next(spare) for pair in pairs[:MOST_COLORED]]
    return colors + [""] * (_MOST_TRACKS - MOST_COLORED)


def track_of(subject: Subject, origin: str, pair: PairResult, color: str) -> Track | None:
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
    return Track(label, color, position, covariance, peak)


def ellipses(track: Track, plane: list[int], count: int) -> list[Array]:
    """Outlines at `count` even times, and last at the peak: shadows of the ellipsoid."""
    if track.covariance_m2 is None:
        return []
    outlines = []
    for step in (*np.linspace(0, len(track.position_m) - 1, count).astype(int), track.peak):
        variances, directions = np.linalg.eigh(track.covariance_m2[step][np.ix_(plane, plane)])
        radii = _SIGMAS * np.sqrt(variances.clip(0))
        outlines.append(track.position_m[step, plane] + CIRCLE @ (directions * radii).T)
    return outlines


def _draw_view(axes: "Axes", plane: list[int], tracks: list[Track], origin: str) -> None:
    # More than one track's growing ellipses would hide each other.
    counts = [5, *[0] * len(tracks)]
    colored = [(t, ellipses(t, plane, n)) for t, n in zip(tracks, counts, strict=False) if t.color]
    points = [part for track, rings in colored for part in (track.position_m[:, plane], *rings)]
    reach = np.concatenate([np.zeros((1, 2)), *points])
    low, high = reach.min(axis=0), reach.max(axis=0)
    units = [length_unit(span) for span in high - low]
    scale = np.array([metres for metres, _ in units])

    axes.plot(0, 0, "k+", markersize=11, markeredgewidth=1.8, label=origin, zorder=5)
    for rank, (track, rings) in enumerate(colored):
        path, color, height = track.position_m[:, plane] / scale, track.color, 4 - rank / 10
        axes.plot(*path.T, color=color, label=track.label, zorder=height, ms=5, lw=1.3, **_START)
        for ring in rings[:-1]:
            axes.plot(*(ring / scale).T, color=color, linewidth=0.6, alpha=0.6)
        for ring in rings[-1:]:
            axes.fill(*(ring / scale).T, facecolor=(color, 0.16), edgecolor=color, linewidth=1)
    for number, track in enumerate(track for track in tracks if not track.color):
        path, name = track.position_m[:, plane] / scale, None if number else "others"
        axes.plot(*path.T, color=GREY, alpha=0.35, label=name, zorder=0.9, ms=2.5, lw=0.5, **_START)

    margin = np.where(high > low, 0.06 * (high - low), 1.0)
    xlim, ylim = np.transpose([low - margin, high + margin]) / scale[:, None]
    xlabel, ylabel = (f"{AXES[i]} ({unit})" for i, (_, unit) in zip(plane, units, strict=True))
    axes.set(xlim=xlim, ylim=ylim, xlabel=xlabel, ylabel=ylabel)
