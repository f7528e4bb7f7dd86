"""Mutation testing: break the C core in one place at a time, and see whether its C tests notice.

Each file of csrc/tests/mutants is an area: the code to mutate, and the mutants that are known to
be equivalent. mutation/areas.py gives the format. The work is done on a scratch copy of csrc, with
CMake and Ninja. The exit status is 1 if a mutant survives or an equivalent is stale.
"""

import argparse
import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

from mutation.areas import Area, AreaError, load_areas
from mutation.build import BuildError, Outcome, ScratchBuild
from mutation.operators import Mutant

CSRC = Path(__file__).resolve().parents[1]


def describe(mutant: Mutant) -> str:
    """The place of a mutant, then its key in the form that an area's file takes."""
    key = "".join(
        f"\n    {name} = {json.dumps(text)}" for name, text in mutant.key._asdict().items()
    )
    return f"csrc/src/{mutant.file}:{mutant.line}{key}"


def judge(area: Area, mutants: list[Mutant], build: ScratchBuild) -> Counter[str]:
    """Run the tests on each mutant, print what needs attention, and count the outcomes."""
    counts: Counter[str] = Counter()
    for key in area.unmatched_equivalents():
        print(f"STALE, matches no mutant: {key}")
        counts["stale"] += 1
    for mutant in mutants:
        outcome = build.run(mutant)
        if mutant.key not in area.equivalents:
            counts[outcome.value] += 1
            if outcome is Outcome.SURVIVED:
                print(f"SURVIVED {describe(mutant)}", flush=True)
        elif outcome is Outcome.SURVIVED:
            counts["equivalent"] += 1
        else:
            print(f"STALE, listed as equivalent but {outcome.value}: {describe(mutant)}")
            counts["stale"] += 1
    return counts


def summary(name: str, counts: Counter[str]) -> str:
    kinds = ["killed", "equivalent", "survived"]
    kinds += [kind for kind in ("stale", Outcome.NOT_COMPILED.value) if counts[kind]]
    return f"{name}: " + ", ".join(f"{counts[kind]} {kind}" for kind in kinds)


def chosen(area: Area, texts: list[str]) -> list[Mutant]:
    return [m for m in area.mutants if not texts or any(text in str(m) for text in texts)]


def run(areas: list[Area], texts: list[str]) -> bool:
    total: Counter[str] = Counter()
    with tempfile.TemporaryDirectory(prefix="pcflight-mutants-") as scratch:
        build = ScratchBuild(CSRC, Path(scratch))
        for area in areas:
            counts = judge(area, chosen(area, texts), build)
            print(summary(area.name, counts), flush=True)
            total += counts
    if len(areas) > 1:
        print(summary("all", total))
    return not (total["survived"] or total["stale"] or total[Outcome.NOT_COMPILED.value])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", nargs="*", metavar="AREA", help="default: all of them")
    parser.add_argument("--list", action="store_true", help="print the mutants, and run nothing")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="TEXT",
        help="only the mutants whose line in --list contains TEXT; may be repeated",
    )
    arguments = parser.parse_args()
    try:
        areas = load_areas(CSRC, arguments.areas)
        mutants = [mutant for area in areas for mutant in chosen(area, arguments.only)]
        if not mutants:
            parser.error("there is no such mutant")
        if arguments.list:
            print(*mutants, f"{len(mutants)} mutants", sep="\n")
            return 0
        return 0 if run(areas, arguments.only) else 1
    except (AreaError, BuildError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
