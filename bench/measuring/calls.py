"""The clusters that are timed, and calls into C with everything packed beforehand."""

from functools import partial

from baselines import plain_numpy

from pcflight._core import ffi, lib
from pcflight._structs import ResultBuffer, pack_scenario
from pcflight.avoidance.packing import pack_request
from pcflight.scenario import horizon, mean_motion
from pcflight_sim.configurations import DEFAULT_SPACINGS_M, Configuration
from pcflight_sim.cycles import estimates


def clusters(modules, spread=1, **settings):
    """One seeded navigation estimate of each configuration, at `spread` times its spacing."""
    nominal = (
        Configuration(name, spread * spacing_m, modules).scenario(**settings)
        for name, spacing_m in DEFAULT_SPACINGS_M.items()
    )
    return [next(iter(estimates(scenario, 1, 1))) for scenario in nominal]


class CoreCall:
    """`assess` is pcf_assess. `screen` stops once `upper` and every clear verdict are final."""

    def __init__(self, scenario, max_lanes=0):
        packed, self._owned = pack_scenario(scenario, max_lanes)
        self.buffer = ResultBuffer(scenario)
        self.doubles = lib.pcf_workspace_doubles(packed)
        self.workspace = ffi.new("double[]", self.doubles)
        self.arguments = (packed, self.buffer.result, self.workspace, self.doubles)

    def assess(self):
        assert lib.pcf_assess(*self.arguments) == 0

    def screen(self):
        assert lib.pcf_start(*self.arguments) == lib.PCF_RUNNING
        assert lib.pcf_resume(self.workspace, 0xFFFFFFFF) == lib.PCF_SCREENED


class PlanCall:
    """`plan` is pcf_plan_avoidance, which must find burns to fire."""

    def __init__(self, request):
        packed, self._owned = pack_request(request)
        self.result, doubles = ffi.new("pcf_plan *"), lib.pcf_plan_workspace_doubles(packed)
        self.arguments = (packed, self.result, ffi.new("double[]", doubles), doubles)

    def plan(self):
        assert lib.pcf_plan_avoidance(*self.arguments) == 0
        assert self.result.outcome == lib.PCF_PLANNED


def numpy_call(scenario):
    """The published metrics in plain numpy, at 360 steps."""
    rate = mean_motion(scenario)
    arrays = (scenario.states, scenario.covariances, scenario.radii_m)
    return partial(plain_numpy.assess, *arrays, rate, horizon(scenario, rate), 360)
