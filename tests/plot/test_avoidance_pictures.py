from dataclasses import replace

import numpy as np
import pytest
from dodges import CALM, TCA_S, debris, scenario

from pcflight import InputError, Threat, avoid, plot
from pcflight.conjunction import encounter_plane


def test_a_conjunction_shows_both_planes_and_what_waiting_costs(panel, line):
    plan = avoid(debris(), lead_orbits=1.5, max_delta_v_m_s=0.3)
    figure = plot.avoidance(plan)
    plane, cost = panel(figure, "Encounter plane"), panel(figure, "Cost")
    for name, conjunction in (("before", debris()), ("after", plan.threats[0].flown)):
        minor_m = abs(encounter_plane(conjunction).miss_m[1])
        assert abs(line(plane, name)[0, 1]) == pytest.approx(minor_m)
    hours, millimetres = line(cost, "smallest burn")[5]
    alone = avoid(debris(), earliest_s=hours * 3600, latest_s=hours * 3600, max_delta_v_m_s=0.3)
    assert millimetres == pytest.approx(alone.delta_v_m_s * 1e3, rel=1e-3)
    assert line(cost, "the plan")[0, 1] == pytest.approx(plan.delta_v_m_s * 1e3)
    assert -0.2 < line(cost, "no plan")[:, 0].max() < 0


@pytest.mark.slow
def test_a_cluster_shows_the_contact_that_the_burn_removes(panel, line):
    figure = plot.avoidance(avoid(scenario(), modules=["B"]))
    paths = [each for each in panel(figure, "Paths seen from B").lines if len(each.get_xdata()) > 1]
    nearest = {p.get_linestyle(): np.hypot(*p.get_xydata().T).min() for p in paths}
    assert nearest["--"] < 5 < nearest["-"]
    assert line(panel(figure, "Probability"), "A / B")[:, 1].max() <= 1e-6
    hours, costs = line(panel(figure, "Cost"), "smallest burn").T
    assert hours[np.isfinite(costs)].max() < 1.6 < line(panel(figure, "Cost"), "no plan")[-1, 0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plan", "heading", "panels"),
    [
        (lambda: avoid(scenario(CALM)), "no burn needed", 4),
        (lambda: avoid(scenario(), max_delta_v_m_s=1e-4), "NO PLAN", 4),
        (lambda: avoid(replace(scenario(), radii_m=-1)), "NO PLAN", 4),
        (lambda: avoid([Threat(debris(), 9e3 * n) for n in range(4)]), "burn planned", 5),
        (lambda: avoid(scenario(CALM), [Threat(debris(), TCA_S, "A")]), "burn planned", 5),
    ],
    ids=["not needed", "no plan", "fault", "several", "both"],
)
def test_every_outcome_can_be_drawn(plan, heading, panels, tmp_path):
    figure = plot.avoidance(plan(), title="$x$")
    plot.save(figure, tmp_path / "plan.png")
    assert (figure.texts[0].get_text(), len(figure.axes)) == (rf"\$x\$: {heading}", panels)


def test_only_a_plan_can_be_drawn():
    with pytest.raises(InputError, match="plan: give one that"):
        plot.avoidance(scenario())
