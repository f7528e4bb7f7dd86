"""Recorded counts, and the check that none has grown."""

import json
from pathlib import Path
from typing import Any

from .table import Counts

RECORDED = Path(__file__).with_name("recorded.json")
ALLOWED_GROWTH = 0.05


def is_gated(case: str) -> bool:
    """All but most of the listed pairs, which would take minutes."""
    group, _, name = case.partition("/")
    return group != "pair" or int(name) % 25 == 0


def growth(recorded: Counts, measured: Counts) -> list[str]:
    """A line for each count that has grown too much, or that only one side has."""
    lines = [f"{case}: no longer measured" for case in recorded if case not in measured]
    for case, counts in measured.items():
        for stage, count in counts.items():
            before = recorded.get(case, {}).get(stage)
            if before is None:
                lines.append(f"{case} {stage}: not recorded")
            elif count > before * (1 + ALLOWED_GROWTH):
                lines.append(f"{case} {stage}: {count:,}, recorded as {before:,}")
    return lines


def load() -> dict[str, Any]:
    """By target: its "compiler", the table's "figures" and the gated "counts"."""
    targets: dict[str, Any] = json.loads(RECORDED.read_text())["targets"]
    return targets


def save(targets: dict[str, Any]) -> None:
    text = json.dumps({"version": 1, "targets": targets}, indent=1)
    # One line to a case.
    RECORDED.write_text(text.replace("\n     ", " ").replace("\n    }", " }") + "\n")
