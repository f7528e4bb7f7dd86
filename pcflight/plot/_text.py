"""Pages and the words on them."""

import logging
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

from pcflight.report.display import shorten
from pcflight.report.figure import GREY, drawing, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.text import Text

VERDICT_COLORS = {"clear": "#0072b2", "at-risk": "#c0281c", "unknown": "#000000"}

_FONTS = (
    *("DejaVu Sans", "Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Micro Hei"),
    *("Droid Sans Fallback", "Arial Unicode MS", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
)
_WIDTH_IN = 12.0
_LINE_IN = 0.19
_LINE_LETTERS = 140
_NAME_WIDTH = 14
_BOX = "\N{WHITE SQUARE}"


@contextmanager
def page(
    title: str, verdict: str, words: str, sentences: Sequence[str], height_in: float
) -> Iterator["Figure"]:
    """A figure headed "title: words" in the verdict's colour, with `height_in` for its panels."""
    lines = [line for text in sentences for line in textwrap.wrap(_drawable(text), _LINE_LETTERS)]
    head_in = 0.5 + _LINE_IN * len(lines)
    total_in = height_in + head_in
    with drawing(_WIDTH_IN, total_in) as figure:
        from matplotlib import rc_context

        with rc_context({"font.family": list(_fonts())}):
            figure.set_layout_engine(
                "constrained", rect=(0.004, 0, 0.992, height_in / total_in), h_pad=0.08, w_pad=0.08
            )
            heading = f"{label(title, 64)}: {words}"
            color = VERDICT_COLORS[verdict]
            _fit(figure.text(0.01, 1 - 0.32 / total_in, heading, size=14, weight="bold", c=color))
            body = "\n".join(literal(line, _LINE_LETTERS * 2) for line in lines)
            figure.text(0.01, 1 - 0.45 / total_in, body, va="top", linespacing=1.35)
            yield figure


def label(text: str, width: int) -> str:
    """Users' text for a title or a label."""
    return literal(_drawable(text), width)


def short_names(names: Sequence[str]) -> dict[str, str]:
    """Plain short names. If any cannot be told apart or drawn, all get their number."""
    short = [_drawable(shorten(name, _NAME_WIDTH), _BOX) for name in names]
    if len(set(short)) < len(short) or _BOX in "".join(short):
        short = [f"{number}: {name}" for number, name in enumerate(short, 1)]
    return dict(zip(names, short, strict=True))


def leave_empty(axes: "Axes", reason: str) -> None:
    """Say why a panel has nothing to show."""
    axes.set(xticks=[], yticks=[], facecolor="#f6f6f6")
    axes.spines[:].set_visible(False)
    text = textwrap.fill(reason, 40)
    axes.text(0.5, 0.5, text, ha="center", va="center", color=GREY, transform=axes.transAxes)


def _fit(heading: "Text") -> None:
    """The verdict ends the heading, and must not run off the page."""
    from matplotlib.textpath import TextToPath

    font = heading.get_fontproperties()
    points = TextToPath().get_text_width_height_descent(heading.get_text(), font, False)[0]
    heading.set_fontsize(font.get_size() * min(1.0, 0.96 * 72 * _WIDTH_IN / points))


def _drawable(text: str, stand_in: str = "") -> str:
    """A letter that no font has becomes the stand-in, or else is spelt out as an escape."""
    if text.isascii():
        return text
    return "".join(
        letter
        if any(ord(letter) in codes for codes in _fonts().values())
        else stand_in or letter.encode("unicode_escape").decode()
        for letter in text
    )


@cache
def _fonts() -> dict[str, frozenset[int]]:
    """The installed ones of `_FONTS`, with the letters of each."""
    from matplotlib.font_manager import fontManager, get_font

    # Most fallback fonts have no bold face, which matplotlib would report at every picture.
    logging.getLogger("matplotlib.font_manager").addFilter(
        lambda record: not any(f"bold for {name}," in record.getMessage() for name in _FONTS)
    )
    files = {
        font.name: font.fname
        for font in fontManager.ttflist
        if (font.style, font.stretch, font.weight) == ("normal", "normal", 400)
    }
    return {
        name: frozenset(get_font(files[name]).get_charmap()) for name in _FONTS if name in files
    }
