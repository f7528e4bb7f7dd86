"""States, transition matrix and RIC frame against Orekit, set up to need no data files."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from orbits import AIR, BOTH, EXACT, ORBITS, period, true_sun
from scipy.interpolate import CubicSpline

from pcflight import earth
from pcflight.kernels import inertial_to_ric, orbit_propagate, orbit_transition

pytestmark = pytest.mark.slow
LOAD = 0.05
SAIL = 1.0  # so that radiation dwarfs the error of either integrator


@pytest.fixture(scope="module")
def java():
    orekit = pytest.importorskip("orekit_jpype", reason="orekit-jpype is not installed")
    if shutil.which("java") is None:
        pytest.skip("Java is not installed")
    import faulthandler

    import jpype

    # The virtual machine uses segmentation faults for its own ends.
    faulthandler.disable()
    orekit.initVM(vmargs="-XX:TieredStopAtLevel=1,-XX:+UseSerialGC")
    org = jpype.JPackage("org")
    return SimpleNamespace(
        jpype=jpype,
        orekit=org.orekit,
        ode=org.hipparchus.ode.nonstiff,
        space=org.hipparchus.geometry.euclidean.threed,
        frame=org.orekit.frames.FramesFactory.getGCRF(),
        epoch=org.orekit.time.AbsoluteDate.ARBITRARY_EPOCH,
    )


def coordinates(java, state):
    position, velocity = (java.space.Vector3D(*part) for part in np.split(state, 2))
    return java.orekit.utils.PVCoordinates(position, velocity)


def numbers(found):
    return np.append(found.getPosition().toArray(), found.getVelocity().toArray())


def drag(java):
    orekit, space = java.orekit, java.space
    # A sphere looks the same at any angle, so its frame needs the Earth's rate alone.
    spin = space.Vector3D(0.0, 0.0, earth.SPIN_RAD_S)
    turning = orekit.frames.Transform(java.epoch, space.Rotation.IDENTITY, spin)
    body_frame = orekit.frames.Frame(java.frame, turning, "turning")
    sphere = orekit.bodies.OneAxisEllipsoid(earth.RADIUS_M, 0.0, body_frame)
    air = orekit.models.earth.atmosphere.SimpleExponentialAtmosphere(
        sphere, AIR.density_kg_m3, AIR.altitude_m, AIR.scale_height_m
    )
    return orekit.forces.drag.DragForce(air, orekit.forces.drag.IsotropicDrag(LOAD, 1.0))


def radiation(java, epoch, time_s):
    """With ERFA's Sun: Orekit's own needs a data file, or else is 0.08 degrees off that."""
    orekit = java.orekit
    times = np.linspace(-3600, time_s + 3600, 50)
    path = CubicSpline(times, [true_sun(epoch, each) for each in times])

    def position(date, _frame):
        return java.space.Vector3D(*path(date.durationFrom(java.epoch)))

    return orekit.forces.radiation.SolarRadiationPressure(
        java.jpype.JProxy(orekit.utils.ExtendedPositionProvider, {"getPosition": position}),
        orekit.bodies.OneAxisEllipsoid(earth.RADIUS_M, 0.0, java.frame),
        orekit.forces.radiation.IsotropicRadiationSingleCoefficient(SAIL, 1.0),
    )


def propagator_with_j2(java, state, force, longest_step_s):
    orekit, mu = java.orekit, earth.MU_M3_S2
    integrator = java.ode.DormandPrince853Integrator(1e-3, longest_step_s, 1e-8, 1e-13)
    propagator = orekit.propagation.numerical.NumericalPropagator(integrator)
    propagator.setOrbitType(orekit.orbits.OrbitType.CARTESIAN)
    oblate = orekit.forces.gravity.J2OnlyPerturbation(mu, earth.RADIUS_M, earth.J2, java.frame)
    propagator.addForceModel(oblate)
    propagator.addForceModel(force)
    orbit = orekit.orbits.CartesianOrbit(coordinates(java, state), java.frame, java.epoch, mu)
    propagator.setInitialState(orekit.propagation.SpacecraftState(orbit).withMass(1.0))
    return propagator


def flown_by_orekit(java, state, time_s):
    propagator = propagator_with_j2(java, state, drag(java), 30.0)
    harvester = propagator.setupMatricesComputation("transition", None, None)
    end = propagator.propagate(java.epoch.shiftedBy(float(time_s)))
    transition = harvester.getStateTransitionMatrix(end).getData()
    return numbers(end.getPVCoordinates()), np.array(transition)[:6, :6]


@pytest.mark.parametrize("name", ["circular", "retrograde", "eccentric"])
def test_one_orbit_with_j2_and_drag(java, name):
    state, time_s = ORBITS[name], period(ORBITS[name])
    model = {"state_forces": BOTH, "atmosphere": AIR, "drag_area_to_mass_m2_kg": LOAD}
    expected, transition = flown_by_orekit(java, state, time_s)
    found, _ = orbit_propagate(state, EXACT, time_s, **model)
    scale = np.repeat([1, time_s / 6], 3)
    units = scale[:, None] / scale
    error = (orbit_transition(state, time_s, **model) - transition) * units
    assert np.linalg.norm((found - expected) * scale) < 0.005
    assert np.abs(error).max() < 2e-7 * np.abs(transition * units).max()


@pytest.mark.parametrize(
    ("name", "epoch", "orbits", "darkest"),
    [
        ("circular", "2027-03-03T12:00:00", 15, "umbra"),
        ("polar", "2041-11-20T03:00:00", 15, "umbra"),
        ("molniya", "2027-09-15T00:00:00", 4, "umbra"),
        ("geostationary", "2027-03-18T00:00:00", 7, "umbra"),
        ("geostationary", "2027-02-24T00:00:00", 3, "penumbra"),
        ("geostationary", "2027-06-21T00:00:00", 7, "light"),
    ],
)
def test_radiation_through_eclipses(java, name, epoch, orbits, darkest):
    """Orekit has a round Sun behind a round limb, and pushes along the line from that Sun."""
    state, time_s = ORBITS[name], orbits * period(ORBITS[name])
    pressure = radiation(java, epoch, time_s)
    propagator = propagator_with_j2(java, state, pressure, period(state) / 100)
    times = np.linspace(0, time_s, 400)[1:]
    path = [propagator.propagate(java.epoch.shiftedBy(float(each))) for each in times]
    least_light = min(map(pressure.getLightingRatio, path))
    expected = numbers(path[-1].getPVCoordinates())[:3]
    model = {"epoch": epoch, "radiation_area_to_mass_m2_kg": SAIL}
    found, _ = orbit_propagate(state, EXACT, time_s, state_forces=["j2", "radiation"], **model)
    without, _ = orbit_propagate(state, EXACT, time_s, state_forces=["j2"])
    assert {0: "umbra", 1: "light"}.get(least_light, "penumbra") == darkest
    assert np.linalg.norm(found[:3] - expected) < 1e-3 * np.linalg.norm(without[:3] - expected)


def test_the_ric_frame_is_orekits_qsw(java):
    reference = ORBITS["eccentric"]
    state = reference + np.array([120, -800, 300, 0.3, -0.2, 0.1])
    qsw = java.orekit.frames.LOFType.QSW
    transform = qsw.transformFromInertial(java.epoch, coordinates(java, reference))
    expected = numbers(transform.transformPVCoordinates(coordinates(java, state)))
    assert inertial_to_ric(reference, state, EXACT)[0] == pytest.approx(expected, abs=1e-8, rel=0)
