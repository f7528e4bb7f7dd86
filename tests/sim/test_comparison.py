import math

import pytest

from pcflight import Assessment, Risk
from pcflight_sim.comparison import compare_assessments


def assessment(pc):
    cluster = Risk(verdict="clear", status="ok", pc=pc)
    grid = {"threshold": 0, "horizon_s": 1, "steps": 1, "early_exit": False}
    return Assessment(pairs=(), modules=(), cluster=cluster, method="refined", **grid)


@pytest.mark.parametrize(
    ("ours", "theirs", "counts"),
    [
        (0.1, 0.1, (1, 0)),
        (0.1, math.nextafter(0.1, 1), (1, 1)),
        (0.0, -0.0, (1, 1)),
        (0.1, math.nan, (1, 1)),
        (None, 0.0, (1, 1)),
        (None, None, (0, 0)),
    ],
)
def test_values_are_compared_by_their_bits(ours, theirs, counts):
    found = compare_assessments(assessment(ours), assessment(theirs), ["pc"])
    assert (found.values_compared, found.values_differing) == counts
