"""What all plots share: the house style, and files written whole or not at all.

Matplotlib is imported on first use, without pyplot, so no window opens and no global changes.
"""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pcflight.errors import InputError
from pcflight.report.display import shorten
from pcflight.report.output import check_destination, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#666666"

# Per format, the metadata that would make two runs' files differ.
_UNDATED: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.prop_cycle": f"cycler(color={list(COLORS)})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.titlesize": 13,
    "font.size": 10,
    "grid.color": "#e4e4e4",
    "legend.edgecolor": "none",
    "legend.fontsize": 9,
    "lines.linewidth": 1.6,
    "savefig.dpi": 130,
    "svg.hashsalt": "pcflight",
}


def check_plot(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse, before any work is done, a plot that could not be drawn or written."""
    _format(path)
    check_destination(path, inputs)
    _require_matplotlib()


@contextmanager
def drawing(width_in: float = 9.0, height_in: float = 5.5) -> Iterator["Figure"]:
    """A new figure. What is drawn on it inside the `with` block takes the house style."""
    with _house_style():
        from matplotlib.figure import Figure

        yield Figure(figsize=(width_in, height_in), layout="constrained")


def literal(text: str, width: int = 60) -> str:
    """Users' text for a title or label: on one line, not too long, and never read as math."""
    text = shorten(text, width).replace("$", r"\$")
    # A legend drops labels that start with an underscore.
    return "\N{ZERO WIDTH SPACE}" + text if text.startswith("_") else text


def save(figure: "Figure", path: str | Path) -> None:
    """Write PNG, SVG or PDF, by the suffix. The same figure gives the same bytes."""
    kind = _format(path)
    content = io.BytesIO()
    with _house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # drawn as a box
        figure.savefig(content, format=kind, metadata=_UNDATED[kind])
    write_whole(path, content.getvalue())


def _format(path: str | Path) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _UNDATED:
        raise InputError(f"{path}: the name of a plot must end in .png, .svg or .pdf")
    return kind


def _require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("plots need matplotlib: pip install 'pcflight[plot]'") from None


@contextmanager
def _house_style() -> Iterator[None]:
    _require_matplotlib()
    from matplotlib import style

    # From the defaults, since a user's own settings could send labels through LaTeX.
    with style.context(["default", _STYLE]):
        yield
