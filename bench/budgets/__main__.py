"""python -m bench.budgets: measure every budget on the flight CPUs and print the table."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from . import gate, table
from .calls import Call
from .cases import cases
from .instructions import measure, stages
from .memory import CW_FUNCTIONS, image, public_functions, stack_bound
from .targets import TARGETS, Target, ToolError, call


def _counts(target: Target, calls: dict[str, Call]) -> dict[str, dict[str, int]]:
    costs, _ = measure(target, list(calls.values()))
    counts = {name: stages(each) for name, each in zip(calls, costs, strict=True)}
    for name, functions in (("cw", CW_FUNCTIONS), ("whole", public_functions())):
        code, (stack, _chain) = image(target, functions).code_bytes, stack_bound(target, functions)
        counts[f"memory/{name}"] = {"code": code, "stack": stack}
    counts["memory/cw"]["workspace"] = 8 * calls["cluster/pearls"].workspace_doubles
    return counts


def _check(names: list[str]) -> int:
    calls = {name: each for name, each in cases().items() if gate.is_gated(name)}
    recorded, failed = gate.load(), False
    for name in names:
        counts = _counts(TARGETS[name], calls)
        grown = gate.growth(recorded[name]["counts"], counts)
        print(f"{name}: {len(counts)} cases, {len(grown)} counts to look at", *grown, sep="\n  ")
        failed = failed or bool(grown)
    if failed:
        print("Mend the growth, or accept it with: python -m bench.budgets --record")
    return int(failed)


def _survey(target: Target, calls: dict[str, Call]) -> dict[str, Any]:
    counts = _counts(target, calls)
    print(f"{target.name} is measured", file=sys.stderr)
    return {
        "compiler": call(f"{target.prefix}gcc", "--version").splitlines()[0],
        "figures": table.figures(counts),
        "counts": {name: each for name, each in counts.items() if gate.is_gated(name)},
    }


def _markdown(surveys: dict[str, Any]) -> str:
    return table.markdown({name: survey["figures"] for name, survey in surveys.items()})


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.budgets", description=__doc__)
    parser.add_argument("--target", choices=TARGETS, action="append", help="default: all")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="fail if a count has grown over 5%%")
    mode.add_argument("--record", action="store_true", help="store the counts and update the guide")
    arguments = parser.parse_args()
    names = arguments.target or list(TARGETS)
    if arguments.check:
        return _check(names)
    calls = cases()
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(lambda name: _survey(TARGETS[name], calls), dict.fromkeys(names))
        surveys = dict(zip(dict.fromkeys(names), found, strict=True))
    print(_markdown(surveys), *(survey["compiler"] for survey in surveys.values()), sep="\n")
    if arguments.record:
        recorded = gate.load() | surveys
        gate.save(recorded)
        table.GUIDE.write_text(table.in_guide(_markdown(recorded)))
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ToolError as error:
        sys.exit(str(error))
