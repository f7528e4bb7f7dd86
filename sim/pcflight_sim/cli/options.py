"""Flags that several subcommands share."""

from argparse import ArgumentParser, ArgumentTypeError, _ActionsContainer
from collections.abc import Callable

from pcflight.errors import InputError
from pcflight.formats.text import parse_number


def number(low: float, high: float, unit: str = "") -> Callable[[str], float]:
    """An argparse type: a number within limits."""

    def read(text: str) -> float:
        try:
            value = parse_number(text, "")
        except InputError as error:
            raise ArgumentTypeError(str(error).removeprefix(": ")) from None
        if not low <= value <= high:
            limits = " to ".join(f"{end:,.0f}" if end >= 1 else f"{end:g}" for end in (low, high))
            raise ArgumentTypeError(f"is {text}; give {limits} {unit}".rstrip())
        return value

    return read


def whole(low: int, high: int) -> Callable[[str], int]:
    """An argparse type: a whole number within limits, which may be written as 1e6."""

    def read(text: str) -> int:
        value = number(low, high)(text)
        if not value.is_integer():
            raise ArgumentTypeError(f"is {text}; give a whole number")
        return int(value)

    return read


def add_seed(parser: ArgumentParser) -> None:
    text = "of the random draws (default: 0)"
    parser.add_argument("--seed", type=whole(0, 2**53 - 1), default=0, metavar="N", help=text)


def add_precision(parser: _ActionsContainer) -> None:
    text = "relative standard error of the rare-event sampler (default: 0.01)"
    parser.add_argument("--precision", type=number(1e-3, 0.5), default=0.01, metavar="X", help=text)


def add_days(parser: ArgumentParser) -> None:
    text = "length of the mission (default: 365)"
    parser.add_argument("--days", type=number(1e-3, 1e5), default=365.0, metavar="N", help=text)
