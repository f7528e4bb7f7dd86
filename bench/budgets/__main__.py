"""python -m bench.budgets: measure every budget on the flight CPUs and print the table."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor

from . import gate, table
from .calls import Call
from .cases import cases
from .instructions import measure, stages
from .memory import CW_FUNCTIONS, PLAN_FUNCTIONS, image, public_functions, stack_bound
from .targets import TARGETS, Target, ToolError, call


def _counts(target: Target, calls: dict[str, Call]) -> dict[str, dict[str, int]]:
    costs, _ = measure(target, list(calls.values()))
    counts = {
        name: stages(each, calls[name].orbits) for name, each in zip(calls, costs, strict=True)
    }
    for name, functions in (("cw", CW_FUNCTIONS), ("whole", public_functions())):
        code, (stack, _chain) = image(target, functions).code_bytes, stack_bound(target, functions)
        counts[f"memory/{name}"] = {"code": code, "stack": stack}
    others = image(target, set(public_functions()) - set(PLAN_FUNCTIONS))
    counts["memory/planner"] = {
        "code": counts["memory/whole"]["code"] - others.code_bytes,
        "stack": stack_bound(target, PLAN_FUNCTIONS)[0],
    }
    for name, each in calls.items():
        counts[name]["workspace"] = 8 * each.workspace_doubles
    counts["memory/cw"]["workspace"] = counts["cluster/pearls"]["workspace"]
    return counts


def _check(measured: dict[str, gate.Figures]) -> int:
    recorded = gate.load()
    grown = [
        f"{target}: {line}"
        for target, figures in measured.items()
        for line in gate.growth(recorded.get(target, {}), figures)
    ]
    if grown:
        print(*grown, "Mend this, or accept it with: python -m bench.budgets --record", sep="\n")
    return int(bool(grown))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.budgets", description=__doc__)
    parser.add_argument("--target", choices=TARGETS, action="append", help="default: all")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="fail if a figure has grown over 5%%")
    mode.add_argument("--record", action="store_true", help="store the figures, in the guide too")
    mode.add_argument("--all-pairs", action="store_true", help="refine every listed pair (minutes)")
    mode.add_argument("--all-plans", action="store_true", help="plan for every cluster (minutes)")
    arguments = parser.parse_args()
    targets = [target for name, target in TARGETS.items() if name in (arguments.target or TARGETS)]
    calls = cases(all_pairs=arguments.all_pairs, all_plans=arguments.all_plans)
    with ThreadPoolExecutor(2) as pool:
        measured = dict(
            pool.map(lambda each: (each.name, gate.gated(_counts(each, calls))), targets)
        )
    print(table.markdown(measured))
    for target in targets:
        for tool in (f"{target.prefix}gcc", target.emulator[0]):
            print(call(tool, "--version").splitlines()[0])
    if arguments.record:
        recorded = gate.load() | measured
        gate.save(recorded)
        table.GUIDE.write_text(table.in_guide(table.markdown(recorded)))
    return _check(measured) if arguments.check else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ToolError as error:
        sys.exit(str(error))
