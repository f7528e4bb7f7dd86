"""Whole scenarios with a sampled truth, from tests/data."""

import json
import math
from pathlib import Path

from pcflight.formats.scenario.reader import parse_scenario


def missions(file):
    """Each row, which gains the standard error of its `pc` if it has none, with its scenario."""
    for line in (Path(__file__).parent / f"data/{file}.jsonl").read_text().splitlines():
        row = json.loads(line)
        if "samples" in row:
            row["pc_std_error"] = math.sqrt(row["pc"] * (1 - row["pc"]) / row["samples"])
        yield row, parse_scenario(json.dumps(row["scenario"])).scenario


def is_accurate(pc, row, share=0.05):
    return abs(pc - row["pc"]) <= share * row["pc"] + 3 * row["pc_std_error"]


def bounds_hold(pair, row):
    slack = 3 * row["pc_std_error"]
    return pair.lower - slack <= row["pc"] <= pair.upper + slack
