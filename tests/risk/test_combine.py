"""Eqs. 6 to 8 against mpmath."""

import mpmath as mp
import numpy as np
import pytest

from pcflight import InputError, kernels

PROBABILITIES = [1e-300, 1e-200, 1e-20, 1e-16, 1e-9, 1e-3, 0.3, 0.999, 1 - 1e-15, 1.0]


@pytest.mark.parametrize("largest", PROBABILITIES)
@pytest.mark.parametrize("count", [1, 2, 500])
def test_combining_keeps_its_digits(largest, count):
    values = largest * np.append(1, np.random.default_rng(6).random(count - 1))
    with mp.workdps(340):
        exact = float(1 - mp.fprod(1 - mp.mpf(value) for value in values))
    assert kernels.combine(values) == pytest.approx(exact, rel=1e-14, abs=0)
    assert kernels.combine(values) <= 1


@pytest.mark.parametrize("probability", PROBABILITIES)
@pytest.mark.parametrize("to_s", [0.01, 7, 5e3, 3e8])
def test_extrapolating_keeps_its_digits(probability, to_s):
    with mp.workdps(340):
        exact = float(1 - (1 - mp.mpf(probability)) ** (mp.mpf(to_s) / 7))
    assert kernels.extrapolate(probability, 7, to_s) == pytest.approx(exact, rel=2e-15, abs=0)


def test_nothing_can_happen_in_no_events_or_no_time():
    assert kernels.combine([]) == kernels.extrapolate(1, 10, 0) == kernels.extrapolate(0, 1, 9) == 0


@pytest.mark.parametrize(
    ("kernel", "arguments", "status"),
    [
        (kernels.combine, ([0.1, 1.1],), "out_of_range"),
        (kernels.combine, ([-1e-300],), "out_of_range"),
        (kernels.combine, ([1, np.nan],), "not_finite"),
        (kernels.extrapolate, (0.1, 0, 1), "out_of_range"),
        (kernels.extrapolate, (0.1, 1, -1), "out_of_range"),
        (kernels.extrapolate, (0.1, 1, np.inf), "not_finite"),
        (kernels.hybrid, (2, 0.1), "out_of_range"),
        (kernels.hybrid, (0.1, np.nan), "not_finite"),
    ],
)
def test_what_is_no_probability_is_refused(kernel, arguments, status):
    with pytest.raises(InputError) as error:
        kernel(*arguments)
    assert error.value.status == status
