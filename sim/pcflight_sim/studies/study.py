"""What a study gives, and the panel of curves that most of them are made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pcflight.report.display import columns, paragraph, probability
from pcflight.report.figure import COLORS, drawing
from pcflight.report.records import Record
from pcflight.scenario import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PANEL_WIDTH_IN = 4.9
_HEIGHT_IN = 4.9


@dataclass(frozen=True)
class Table:
    """Cells for a terminal. The first row is the head, and the first column names the rows."""

    title: str
    cells: Sequence[Sequence[str]]

    def lines(self) -> list[str]:
        return [*paragraph(self.title), *columns(self.cells, "<".ljust(len(self.cells[0]), ">"))]


@dataclass(frozen=True, kw_only=True, repr=False)
class Study:
    """`rows` hold every computed value, and `tables` the few that fit a terminal."""

    title: str
    source: str
    inputs: str
    rows: Sequence[Record]
    tables: Sequence[Table]
    plots: Sequence[Callable[["Axes"], None]]
    """Each draws one panel."""
    across: int = 3

    def __repr__(self) -> str:
        return f"Study({self.title!r}, {len(self.rows)} rows)"

    def text(self) -> str:
        opening = [self.title, *paragraph(self.source, "After:  ")]
        blocks = [opening + paragraph(self.inputs, "Inputs: "), *map(Table.lines, self.tables)]
        return "\n\n".join(map("\n".join, blocks))

    def figure(self) -> "Figure":
        """The Matplotlib figure. Raises `InputError` without the `plot` extra."""
        across = min(self.across, len(self.plots))
        down = len(self.plots) // across
        size = max(_PANEL_WIDTH_IN * across, 9), _HEIGHT_IN * down**0.75
        with drawing(*size) as figure:
            figure.suptitle(self.title, x=0.01, ha="left")
            for number, plot in enumerate(self.plots, 1):
                plot(figure.add_subplot(down, across, number))
        return figure


@dataclass(frozen=True, kw_only=True)
class Panel:
    """Curves over one variable, as a plot, and as a table at the values nearest to `shown`."""

    title: str
    x_label: str
    x: Array
    curves: Mapping[str, Array]
    shown: Sequence[float] = ()
    y_label: str = "Probability of collision"
    cell: Callable[[float], str] = probability
    dashed: Mapping[str, Array] = field(default_factory=dict)
    """A second version of the curves of these names."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Of the axes, such as `yscale`."""

    def table(self) -> Table:
        places = [np.abs(self.x - value).argmin() for value in self.shown]
        body = [
            [f"{self.x[place]:.4g}", *(self.cell(curve[place]) for curve in self.curves.values())]
            for place in places
        ]
        title = f"{self.title}: {self.y_label[0].lower()}{self.y_label[1:]}"
        return Table(title, [[self.x_label, *self.curves], *body])

    def plot(self, axes: "Axes") -> None:
        for (label, curve), color in zip(self.curves.items(), COLORS, strict=False):
            axes.plot(self.x, curve, color=color, label=label)
            if label in self.dashed:
                axes.plot(self.x, self.dashed[label], color=color, linestyle="--")
        axes.set(title=self.title, xlabel=self.x_label, ylabel=self.y_label, **self.settings)
        axes.set_xlim(self.x[0], self.x[-1])
        if len(self.curves) > 1:
            legend_below(axes, 2 if max(map(len, self.curves)) > 12 else 3)


def legend_below(axes: "Axes", across: int, drop: float = 0.17) -> None:
    """A legend that cannot cover a curve."""
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=across)


def logarithmic(low: float, high: float = 1.5) -> dict[str, Any]:
    """The settings of a logarithmic axis of probabilities."""
    return {"yscale": "log", "ylim": (low, high)}


def rows_of(**values: ArrayLike) -> list[Record]:
    """One row for each element of these arrays, broadcast together."""
    spread = (column.ravel().tolist() for column in np.broadcast_arrays(*values.values()))
    return [dict(zip(values, row, strict=True)) for row in zip(*spread, strict=True)]


def named(template: str, values: ArrayLike, curves: Array) -> dict[str, Array]:
    """The curves, each under the template filled with its value."""
    return dict(zip(map(template.format, np.ravel(values)), curves, strict=True))
