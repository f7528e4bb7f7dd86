"""The miss at which a drawn pair has about a wanted probability. It need only spread the cases."""

import math
from collections.abc import Callable

import numpy as np

from pcflight_sim.sampling.contact_times import ContactTimeDensity
from pcflight_sim.sampling.motion import Motion

_GUESS_BIAS = 2.0  # the logarithm of how far the rough guess typically lies above the truth
_BRACKET_GROWTH = 4
_MAX_MISS = 1e5  # in metres or in sigmas, far past any cluster
_MAX_ITERATIONS = 12
_TOLERANCE_SIGMAS = 0.15  # a factor of 3 at the smallest probability
_INNER_BRACKET = (0.1, 0.9)  # each try stays this far inside, so that the bracket always shrinks


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def miss_for_target(motion: Callable[[float], Motion], least_miss: float, target: float) -> float:
    """The miss whose guessed probability is nearest the target, by false position."""

    def sigmas_out(log_pc: float) -> float:  # nearly linear in the miss
        return math.sqrt(-2 * min(log_pc, 0))

    def excess(miss: float) -> float:
        guess = ContactTimeDensity(motion(miss)).log_contacts
        return sigmas_out(guess - _GUESS_BIAS) - sigmas_out(math.log(target))

    near = far = least_miss
    near_excess = far_excess = excess(far)
    while far_excess < 0 and far < _MAX_MISS:
        near, near_excess, far = far, far_excess, _BRACKET_GROWTH * far
        far_excess = excess(far)
    miss = far
    for _ in range(_MAX_ITERATIONS if near_excess < 0 <= far_excess else 0):
        fraction = float(np.clip(near_excess / (near_excess - far_excess), *_INNER_BRACKET))
        miss = near + (far - near) * fraction
        if abs(found := excess(miss)) < _TOLERANCE_SIGMAS:
            break
        if found < 0:
            near, near_excess = miss, found
        else:
            far, far_excess = miss, found
    return miss
