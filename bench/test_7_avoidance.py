"""Planning avoidance burns, on the requests of the flight budgets."""

import numpy as np
import pytest
from budgets.plans import cluster_requests, conjunction_requests
from measuring.calls import PlanCall
from measuring.timing import Timed


@pytest.mark.parametrize(
    ("work", "requests", "target_ms"),
    [
        ("Planning for a cluster of four", cluster_requests, 20),
        ("Planning for one fast conjunction in the plane", conjunction_requests, 0.5),
    ],
    ids=["cluster", "conjunction"],
)
def test_planning(race, report, work, requests, target_ms):
    ours = Timed(*(PlanCall(request).plan for request in requests().values()))
    race(ours)
    median = np.median(ours.least)
    report.compare(f"{work}, median", median, goal=(f"{target_ms} ms", 1e3 * median <= target_ms))
    report.compare(f"The same, worst of {len(ours.calls)}", ours.least.max())
