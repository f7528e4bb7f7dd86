"""Where the instructions of an assessment or a plan go: python -m bench.budgets.profile --help"""

import argparse
from pathlib import Path

import pcflight
from pcflight._core import lib
from pcflight.avoidance.request import make_request

from .calls import Call, assessment, planning
from .cases import cases
from .instructions import Cost, measure, stages
from .targets import TARGETS


def _call(name: str, known: dict[str, Call], *, plans: bool) -> Call:
    if name in known:
        return known[name]
    scenario = pcflight.load_scenario(Path(name))
    if plans:
        return planning(make_request(scenario), lib.PCF_MIN_SLICE_WORK)
    return assessment(scenario, lib.PCF_MIN_SLICE_WORK)


def _per_unit(job: Cost) -> float:
    return job.instructions / job.work


def main() -> None:
    known = cases(all_pairs=True, all_plans=True)
    named = ", ".join(name for name in known if not name.startswith("pair/"))
    parser = argparse.ArgumentParser(description="Instructions by call and by function.")
    parser.add_argument("names", nargs="+", help=f"scenario files, or of: pair/N, {named}")
    parser.add_argument("--target", choices=TARGETS, default="leon3")
    parser.add_argument("--plan", action="store_true", help="plan burns for the scenario files")
    parser.add_argument("--functions", type=int, default=20, help="how many to list")
    arguments = parser.parse_args()
    calls = [_call(name, known, plans=arguments.plan) for name in arguments.names]
    costs, profile = measure(TARGETS[arguments.target], calls)
    for name, call, slices in zip(arguments.names, calls, costs, strict=True):
        counts = stages(slices, call.orbits)
        print(f"{name}:", ", ".join(f"{key} {count:,}" for key, count in counts.items()))
    for function, count in profile.most_common(arguments.functions):
        print(f"{count:>14,} {count / profile.total():6.1%}  {function}")
    jobs = [cost for slices in costs if len(slices) > 1 for cost in slices if cost.work]
    jobs = [job for job in jobs if not job.is_on_a_conjunction]
    costliest = {job.busiest: job for job in sorted(jobs, key=_per_unit)}
    for job in sorted(costliest.values(), key=_per_unit, reverse=True):
        print(f"{job.instructions:>14,} for {job.work:3} units, busiest in {job.busiest}")


if __name__ == "__main__":
    main()
