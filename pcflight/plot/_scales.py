"""Axes of probability, time and length."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pcflight.report.figure import GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CIRCLE = np.transpose([f(np.linspace(0, math.tau, 181)) for f in (np.cos, np.sin)])

_TIME_UNITS = ((3 * 86400, 86400, "days"), (3 * 3600, 3600, "h"), (300, 60, "min"), (1, 1, "s"))
_MOST_DECADES = 12


def power(value: float, _position: object = None) -> str:
    """A tick's probability, written as the commands write the threshold."""
    return "1" if value == 1 else f"{value:.0e}"


def probability_axis(axes: "Axes", values: Iterable[float | None], threshold: float) -> float:
    """A logarithmic y axis that holds the greatest value and the threshold. Returns its floor."""
    from matplotlib.ticker import FixedLocator, NullLocator

    decades = [math.log10(max(value, 1e-280)) for value in (*values, threshold) if value] or [-6.0]
    top = min(math.ceil(max(decades) + 0.5), 0)
    deepest = min(top - _MOST_DECADES, decades[-1] - 2 if threshold else 0)
    bottom = math.floor(min(max(min(decades) - 1.5, deepest), top - 4))
    axes.set(yscale="log", ylim=(10.0**bottom, 10.0**top * 1.6), ylabel="Probability")
    ticks = range(top, bottom - 1, -math.ceil((top - bottom) / 7))
    axes.yaxis.set_major_locator(FixedLocator([10.0**tick for tick in ticks]))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(power)
    return 10.0**bottom


def threshold_line(
    axes: "Axes", threshold: float, *, named: bool = True, word: str = "threshold"
) -> None:
    if threshold > 0:
        name = f"{word} {threshold:g}" if named else None
        axes.axhline(threshold, color="black", linestyle=(0, (5, 3)), linewidth=1, label=name)


def time_unit(span_s: float) -> tuple[float, str]:
    """The seconds in a unit that suits a span, and the unit's name."""
    for least, seconds, name in _TIME_UNITS:
        if span_s >= least:
            return seconds, name
    return (1e-3, "ms") if span_s >= 1e-3 else (1e-6, "µs")


def length_unit(span_m: float) -> tuple[float, str]:
    return (1e3, "km") if span_m >= 5e3 else (1.0, "m")


def legend_below(axes: "Axes", letters: int) -> None:
    """A legend under the x label, where it hides nothing, about `letters` wide."""
    from matplotlib.transforms import ScaledTranslation

    labels = axes.get_legend_handles_labels()[1]
    if not labels:
        return
    # A handle and the gap after it take about seven letters.
    typical = sum(map(len, labels)) / len(labels) + 7
    below = ScaledTranslation(0, -0.54, axes.figure.dpi_scale_trans)
    axes.legend(
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=axes.transAxes + below,
        ncols=max(2, int(letters / typical)),
        borderaxespad=0,
        borderpad=0,
        columnspacing=1.2,
        handlelength=1.6,
    )


def caption(axes: "Axes", title: str, remark: str) -> None:
    """A panel's title, and under it a line on how to read the panel."""
    axes.set_title(title, pad=19)
    place = {"xycoords": "axes fraction", "xytext": (0, 6), "textcoords": "offset points"}
    note = axes.annotate(remark, (0, 1), size=8.5, color=GREY, **place)  # type: ignore[arg-type]
    note.set_in_layout(False)
