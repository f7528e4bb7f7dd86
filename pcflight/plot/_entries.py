"""A close approach's entry rate, over the milliseconds or the hours in which it matters."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pcflight._arguments import Array
from pcflight.conjunction import Conjunction, ConjunctionResult, entry_rates
from pcflight.errors import InputError
from pcflight.plot._scales import caption, time_unit
from pcflight.plot._text import leave_empty
from pcflight.report.display import probability
from pcflight.report.figure import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLE = "Entry rate over time"
_POINTS = 200
_VISIBLE = 1e-4  # of the peak


def draw_entries(
    axes: "Axes", conjunction: Conjunction, result: ConjunctionResult, shared_density: bool
) -> None:
    start_s, peak_s, end_s = result.window_start_s, result.peak_time_s, result.window_end_s
    if not result.pc_3d or start_s is None or peak_s is None or end_s is None:
        caption(axes, _TITLE, "")
        none = "No 3D result: see the warnings."
        leave_empty(axes, none if result.pc_3d is None else "The rate is 0 throughout the window.")
        return
    rates_at = partial(entry_rates, conjunction, shared_density=shared_density)
    try:
        times_s, rates = _sample(rates_at, start_s, peak_s, end_s)
    except InputError as error:
        caption(axes, _TITLE, "")
        leave_empty(axes, str(error))
        return
    # Other passes of a long window can fall between the samples, which must not go unsaid.
    share = float(np.diff(times_s) @ (rates[1:] + rates[:-1])) / 2 / result.pc_3d
    area = "The area is" if abs(share - 1) < 0.05 else f"The area is {share:.0%} of"
    caption(axes, _TITLE, f"{area} the 3D result, {probability(result.pc_3d)}.")
    span_s = times_s[-1] - times_s[0]
    seconds, unit = time_unit(span_s)
    origin_s = peak_s if abs(peak_s) > 20 * span_s else 0.0
    since = f"{origin_s:+.6g} s after TCA" if origin_s else "TCA"
    times = (times_s - origin_s) / seconds
    axes.fill_between(times, rates, color=COLORS[0], alpha=0.2, linewidth=0)
    axes.plot(times, rates, color=COLORS[0])
    axes.set(xlabel=f"Time from {since} ({unit})", ylabel="Contacts per second")
    axes.set_ylim(0, 1.05 * rates.max() or 1)
    axes.locator_params(axis="x", nbins=6)
    axes.yaxis.set_major_formatter("{x:.3g}")


def _sample(
    rates_at: Callable[[Array], Array], start_s: float, peak_s: float, end_s: float
) -> tuple[Array, Array]:
    """Times and rates over the part of the window where the rate can be seen."""
    # Steps that grow away from the peak find its width, whatever that is.
    ladder = np.geomspace(1e-7, end_s - start_s, 60)
    fresh = np.r_[peak_s - ladder, peak_s, peak_s + ladder, np.linspace(start_s, end_s, _POINTS)]
    times = np.unique(fresh.clip(start_s, end_s))
    rates = rates_at(times)
    for points in (_POINTS, 0):
        visible = np.flatnonzero(rates >= _VISIBLE * rates.max())
        kept = slice(max(visible[0] - 1, 0), visible[-1] + 2)
        times, rates = times[kept], rates[kept]
        fresh = np.linspace(times[0], times[-1], points)
        times, order = np.unique(np.r_[times, fresh], return_index=True)
        rates = np.r_[rates, rates_at(fresh) if points else []][order]
    return times, rates
