from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from clusters import MEAN_MOTION, NAVIGATION, ORBIT_S, in_line, transition

import pcflight
from pcflight import InputError, Maneuver, Scenario, kernels, plot

pytestmark = pytest.mark.slow


def refined(*places_m, **settings):
    return in_line(*places_m, **{"method": "refined", "threshold": 1e-6} | settings)


def heading(figure):
    return figure.texts[0].get_text()


def ticks(axes):
    return [tick.get_text() for tick in axes.get_yticklabels()]


def test_the_views_show_the_relative_track_and_its_ellipses(panel, line):
    """Against scipy's exponential of the equations of motion."""
    states = np.array([[0, 20, 0, 0, 0, 0], [10, 200, 30, 0.01, -0.02, 0]])
    scenario = Scenario(
        states, NAVIGATION, 2, mean_motion_rad_s=MEAN_MOTION, horizon_s=3000, motion="cw"
    )
    figure, matrix = plot.cluster(scenario), transition(3000)
    end, covariance = matrix @ (states[1] - states[0]), 2 * matrix @ NAVIGATION @ matrix.T
    for title, plane in (("Seen from A", [1, 0]), ("Looking along", [2, 0])):
        axes = panel(figure, title)
        assert line(axes, "B")[-1] == pytest.approx(end[plane])
        ring = axes.lines[-1].get_xydata() - end[plane]
        inverse = np.linalg.inv(covariance[np.ix_(plane, plane)])
        assert np.einsum("ni,ij,nj->n", ring, inverse, ring) == pytest.approx(9)


def test_the_default_motions_track_is_that_of_real_orbits(panel, line):
    """Plain CW motion would end this track 25 m further on."""
    scenario = replace(refined(0, 3000), states=[[0] * 6, [0, 3000, 0, 0, 0.181, 0]])
    real = pcflight.history(replace(scenario, motion="orbits"), "A", "B").position_m[-1]
    drawn = line(panel(plot.cluster(scenario), "Seen from A"), "B")[-1]
    assert drawn == pytest.approx(real[[1, 0]], abs=0.01)


def test_a_start_with_an_exact_position_has_its_ellipse(panel):
    scenario = refined(0, 60, covariances=np.diag([0, 0, 0, 4e-6, 4e-6, 4e-6]))
    assert len(panel(plot.cluster(scenario), "Seen from A").patches) == 1


def test_a_pairs_curve_has_its_own_modules_noise(panel, line):
    scenario = refined(9000, 0, 300, acceleration_noise_m2_s3=[0, 1e-8, 2e-8])
    curve = line(panel(plot.cluster(scenario), "Probability of a contact"), "B / C")
    assert curve[-1, 1] == pytest.approx(pcflight.assess(scenario).pairs[2].pc, rel=0.02)


def inertial():
    reference = [6928137, 0, 0, 0, 4551, 6068]
    each = [
        kernels.ric_to_inertial(reference, state, NAVIGATION)
        for state in refined(-3000, 0, 150).states
    ]
    burn = Maneuver("C", 600, [0, 0.005, 0], [1e-3] * 3)
    return Scenario(
        *zip(*each, strict=True), 2, frame="inertial", state_forces=["j2"], maneuvers=[burn]
    )


@pytest.mark.parametrize(
    "scenario",
    [refined(-3000, 0, 150, cross_covariances={("C", "B"): 0.3 * NAVIGATION}), inertial()],
    ids=["correlated", "inertial"],
)
def test_the_risk_curve_ends_on_the_assessed_probability(scenario, panel, line):
    result = pcflight.assess(scenario)
    figure, pair = plot.cluster(scenario, result, title="mine"), result.pairs[2]
    axes = panel(figure, "Probability of a contact")
    assert heading(figure) == "mine: AT RISK"
    assert line(axes, "B / C")[-1] == pytest.approx([result.horizon_s / 60, pair.pc], rel=0.01)
    assert line(axes, "threshold")[0, 1] == 1e-6
    bar = figure.axes[figure.axes.index(axes) + 1].collections[0].get_segments()[0]
    assert list(bar[:, 1]) == [pair.lower, pair.upper]


def test_a_million_steps_are_thinned_without_losing_the_peak(panel, line):
    states = [[0] * 6, [0, -1000.1, 0, 0, 100, 0]]
    settings = {"method": "published", "horizon_s": ORBIT_S, "step_s": ORBIT_S / 1e6}
    scenario = Scenario(states, NAVIGATION * 4, 2, mean_motion_rad_s=MEAN_MOTION, **settings)
    result = pcflight.assess(scenario)
    curve = line(panel(plot.cluster(scenario, result), "Published metrics"), "A / B")
    assert len(curve) < 1000
    assert curve[:, 1].max() == result.pairs[0].pc_instantaneous > 1e-6


def test_a_failed_pair_is_never_drawn_as_safe(panel):
    figure = plot.cluster(refined(0, 3000, 6000, covariances=[NAVIGATION, -NAVIGATION, NAVIGATION]))
    matrix = panel(figure, "Pairs")
    assert heading(figure) == "Cluster: UNKNOWN"
    assert [text.get_text() for text in matrix.texts].count("not\nassessed") == 4
    mesh = matrix.collections[0]
    assert mesh.to_rgba(mesh.get_array())[0, 1, :3].max() < 0.3


def test_a_cluster_with_no_sound_pair_still_shows_its_tracks(panel, line):
    figure = plot.cluster(refined(0, 300, covariances=np.zeros((6, 6))))
    assert line(panel(figure, "Seen from"), "B (not assessed)")[0] == pytest.approx([300, 0])


def test_a_large_cluster_shows_its_one_risky_pair_in_a_warm_colour(panel):
    places = np.arange(256) * 3000.0
    places[201] = places[200] + 150
    matrix = panel(plot.cluster(refined(*places)), "Pairs: the worst, among 32 of 256")
    mesh, names = matrix.collections[0], ticks(matrix)
    colors = mesh.to_rgba(mesh.get_array())
    warm = np.argwhere(colors[..., 0] > colors[..., 2])
    assert [[names[i] for i in cell] for cell in warm] == [["M201", "M202"], ["M202", "M201"]]


@pytest.mark.filterwarnings("error")
def test_odd_names_stay_text_and_apart(tmp_path, panel):
    long = "x" * 200
    names = [r"$\frac{$ <b>&", "_Å\x1b", "衛星一", "衛星二", f"{long}1{long}", f"{long}2{long}"]
    figure = plot.cluster(refined(*range(0, 1800, 300), names=names), title="$W" * 200)
    plot.save(figure, tmp_path / "a.svg")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert len(set(ticks(panel(figure, "Pairs")))) == 6
    assert figure.texts[0].get_window_extent().x1 < figure.bbox.x1


def test_many_cycles_keep_the_one_at_risk(panel):
    scenarios = [refined(0, 3000), refined(0, 150)]
    clear, risky = map(pcflight.assess, scenarios)
    which = [int(cycle == 1234) for cycle in range(2000)]
    figure = plot.cycles([scenarios[i] for i in which], [(clear, risky)[i] for i in which])
    assert heading(figure) == "Cluster: AT RISK in 1, clear in 1,999 of 2,000 assessments"
    assert figure.texts[1].get_text().startswith("Cycle 1235, the riskiest")
    points = [p for line in panel(figure, "Riskiest").lines for p in line.get_xydata().tolist()]
    assert [1234, risky.modules[0].pc] in points


def test_results_that_do_not_belong_together_are_refused():
    two = refined(0, 300)
    with pytest.raises(InputError, match="other modules"):
        plot.cluster(refined(0, 300, 600), pcflight.assess(two))
    with pytest.raises(InputError, match="at least one"):
        plot.cycles([])
    with pytest.raises(InputError, match="differ in method or threshold"):
        plot.cycles([two, replace(two, threshold=0.1)])


@pytest.mark.parametrize("count", [5, 6])
def test_the_matrix_explains_its_sign_only_where_it_has_numbers(panel, count):
    axes = panel(plot.cluster(refined(*range(0, 3000 * count, 3000))), "Pairs")
    (caption,) = (text.get_text() for text in axes.texts if "upper bound" in text.get_text())
    assert ("≤" in caption) == (count == 5)


@pytest.mark.parametrize("method", ["refined", "published"])
def test_a_pair_without_a_radius_is_red_and_explained(panel, method):
    scenario = refined(0, 5e3, 1e4, radii_m=[0, 0, 2], method=method)
    for figure in (plot.cluster(scenario), plot.cycles([scenario] * 2)):
        assert "UNKNOWN" in heading(figure)
        words = " ".join(word for text in figure.texts for word in text.get_text().split())
        assert "UNKNOWN because a pair's combined radius is 0" in words
        matrix = panel(figure, "Pairs")
        assert [text.get_text() for text in matrix.texts].count("no\nradius") == 2
        assert matrix.collections[0].get_array()[0, 1] == 5


def test_a_pair_whose_pc_is_in_doubt_is_coloured_by_its_upper_bound(panel):
    spread = np.diag([30.0] * 3 + [0.4] * 3) ** 2
    scenario = refined(0, 25e3, covariances=spread, state_forces=["j2"], inclination_deg=97.6)
    (pair,) = pcflight.assess(scenario).pairs
    assert pair.pc < 1e-6 < 1e-2 < pair.upper == pair.pc_counted
    matrix = panel(plot.cluster(scenario), "Pairs")
    assert (matrix.collections[0].get_array()[0, 1], "≤" in matrix.texts[0].get_text()) == (5, True)
