import numpy as np
import pytest

from pcflight import InputError, Scenario
from pcflight_sim.gaussian import NavigationErrors, square_root


def test_errors_have_the_joint_covariance_of_the_scenario():
    root = np.random.default_rng(0).standard_normal((2, 6, 12)) * np.repeat([10, 1e-3], 3)[:, None]
    own = [root[0] @ root[0].T, np.eye(6), root[1] @ root[1].T]
    cross = {("C", "A"): root[1] @ root[0].T}
    scenario = Scenario(np.zeros((3, 6)), own, 1, altitude_m=5e5, cross_covariances=cross)
    errors = NavigationErrors(scenario).of(np.eye(18).reshape(18, 3, 6))
    for first, second, expected in [(0, 0, own[0]), (1, 1, own[1]), (2, 0, cross["C", "A"])]:
        assert errors[:, first].T @ errors[:, second] == pytest.approx(expected, rel=1e-9)
    assert not (errors[:, 0].T @ errors[:, 1]).any()


@pytest.mark.parametrize(
    ("matrix", "status"),
    [
        ([[1, 2], [2, 1]], "indefinite_covariance"),
        ([[-1, 0], [0, 1]], "indefinite_covariance"),
        ([[1, 0.5], [0, 1]], "asymmetric_covariance"),
        ([[1, 0], [0, np.nan]], "not_finite"),
    ],
)
def test_an_invalid_covariance_is_refused(matrix, status):
    with pytest.raises(InputError) as caught:
        square_root(np.array(matrix, float))
    assert caught.value.status == status
